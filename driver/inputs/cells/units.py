"""The units that headers and cells name."""

import re
import unicodedata
from functools import lru_cache

_TIME_WORDS = {
    "s": "s sec secs second seconds sek sekunden secondes seg segundos sekundy sekundach seconden",
    "min": "m min mins minute minutes mn minuten minutos minuty minut minutach",
    "h": "h hr hrs hour hours std stunden heures horas godz godziny godzinach uur uren",
    "hhmm": "hhmm",
    "unix": "unix epoch",
}
_TIME_UNIT_OF = {word: unit for unit, words in _TIME_WORDS.items() for word in words.split()}
_MINUTES = {"s": 1 / 60, "min": 1.0, "h": 60.0}
MINUTES_IN = {word: _MINUTES[unit] for word, unit in _TIME_UNIT_OF.items() if unit in _MINUTES}
KM_IN = {
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), 1e-3),
    **dict.fromkeys(("km", "kms", "kilometers", "kilometres"), 1.0),
    **dict.fromkeys(("mi", "mile", "miles"), 1.609344),
}
_OTHER_WORDS = "hh mm ss yyyy dd deg degree degrees grad wgs decimal heure uhr kg kgs g t lb lbs l pcs stk szt pallets"
UNIT_WORDS = {*_TIME_UNIT_OF, *KM_IN, *_OTHER_WORDS.split()}

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_PLURAL = re.compile(r"(?<=window)\(s\)|(?<=slot)\(s\)")
_MINUTES_AND_SECONDS = re.compile(r"(?<![a-z:])(mm?|min)[:_ ]?(ss|sec|sek)(?![a-z])|(?<![a-z:])m:s(?![a-z])")


@lru_cache(maxsize=1024)
def time_unit(header: str) -> str | None:
    """One of s, min, h, hhmm, unix and mm:ss."""
    text = _PLURAL.sub("", spaced(header))
    if _MINUTES_AND_SECONDS.search(text) and not re.search(r"hh?[:_ ]?mm", text):
        return "mm:ss"
    if ":" in text.rstrip(": "):
        return None
    if re.search(r"\b(unix|epoch)\b", text):
        return "unix"
    return next((_TIME_UNIT_OF[word] for word in _unit_places(text) if word in _TIME_UNIT_OF), None)


def km_a_unit(header: str) -> float | None:
    text = spaced(header)
    return next((KM_IN[word] for word in (text.strip(), *_unit_places(text)) if word in KM_IN), None)


def is_unit(cell: object) -> bool:
    """As a row of units under the header has them."""
    text = unicodedata.normalize("NFKC", str(cell)).lower()
    words = re.findall(r"[^\W\d_]+", text)
    is_amount = text.lstrip("+-(")[:1].isdigit()
    return not is_amount and ("°" in text or (bool(words) and UNIT_WORDS.issuperset(set(words) - {"in"})))


def without_brackets(text: str) -> str:
    return _BRACKETS.sub(" ", text)


def spaced(header: str) -> str:
    """In lower case, with `maxLoad` and `max_load` as two words."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header).lower()


def _unit_places(text: str) -> list[str]:
    """The words where a unit may stand: the last in brackets, and the very last unless it is the name itself."""
    bracketed = [word for inside in _BRACKETS.findall(text) for word in re.findall("[a-z]+", inside)[-1:]]
    return [*bracketed, *re.findall(r"[^\W\d_]+", text)[1:][-1:]]
