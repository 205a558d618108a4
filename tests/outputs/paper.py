"""What a PDF shows."""

import io
from typing import NamedTuple

from pdfminer.high_level import extract_pages
from pdfminer.layout import LTChar, LTContainer


class Page(NamedTuple):
    letters: str  # in the order in which they are drawn, without spaces
    words: set[str]
    smallest_type: float  # in points
    has_overprints: bool


def letters_of(text):
    return "".join(text.split())


def _letters_in(element):
    if isinstance(element, LTChar):
        yield element
    elif isinstance(element, LTContainer):
        for child in element:
            yield from _letters_in(child)


def _page(layout):
    letters = [letter for letter in _letters_in(layout) if letter.get_text().strip()]
    texts = (box.get_text() for box in layout if hasattr(box, "get_text"))
    ordered = sorted(letters, key=lambda letter: letter.x0)
    has_overprints = any(
        abs(one.y0 - other.y0) < 0.6 * one.height and other.x0 < one.x1 - 0.5 * one.width
        for index, one in enumerate(ordered)
        for other in ordered[index + 1 : index + 60]
    )
    words = {word for text in texts for word in text.split()}
    return Page(
        letters_of("".join(map(LTChar.get_text, letters))), words, min(each.size for each in letters), has_overprints
    )


def printed_pages(pdf):
    return [_page(layout) for layout in extract_pages(io.BytesIO(pdf))]
