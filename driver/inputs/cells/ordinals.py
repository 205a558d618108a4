"""Which of a stop's several windows a header is about."""

import re

from vrptw_islands.driver.inputs.cells.units import spaced
from vrptw_islands.driver.inputs.cells.words import plain

MOST_WINDOWS = 3  # in columns of their own. One cell may list any number
_WORDS = {
    1: "1 1st first morning erste erstes vormittag vormittags matin manana primera ochtend",
    2: "2 2nd second afternoon alt alternative zweite zweites nachmittag nachmittags tarde segunda middag",
    3: "3 3rd third evening dritte drittes abend abends soir avond",
}
_NUMBER_OF = {word: number for number, words in _WORDS.items() for word in words.split()}
_WORD = re.compile(r"[0-9]+(?:st|nd|rd)?\b|[0-9]+|[^\W\d_]+")


def ordinal_and_rest(header: str) -> tuple[int, str]:
    """2 and `window start`, for `Window start 2`. It is 0 for a header that has none."""
    words = _WORD.findall(plain(spaced(header[:100])))
    found = [word for word in words if word in _NUMBER_OF]
    if len(found) != 1 or words[-1] == "second":  # the unit
        return 0, header
    return _NUMBER_OF[found[0]], " ".join(word for word in words if word not in found)
