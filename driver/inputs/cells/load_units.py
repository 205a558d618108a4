"""What a load is measured in, as far as its header or its cell says."""

import re
from typing import NamedTuple

from vrptw_islands.driver.inputs.cells.units import spaced
from vrptw_islands.driver.inputs.cells.words import meaning_of, plain

WEIGHT, VOLUME, PALLETS = "weight", "volume", "pallets"


class LoadUnit(NamedTuple):
    name: str
    quantity: str
    size: float  # in kg, or in litres


_UNITS = {
    LoadUnit("g", WEIGHT, 1e-3): "g gram grams gramm",
    LoadUnit("kg", WEIGHT, 1.0): "kg kgs kilo kilos kilogram kilograms kilogramm",
    LoadUnit("t", WEIGHT, 1e3): "t ton tons tonne tonnes tonnen tonnage tonelada toneladas tony",
    LoadUnit("lb", WEIGHT, 0.45359237): "lb lbs pound pounds",
    LoadUnit("cm³", VOLUME, 1e-3): "cm3",
    LoadUnit("l", VOLUME, 1.0): "l ltr liter liters litre litres litros litry dm3",
    LoadUnit("hl", VOLUME, 100.0): "hl",
    LoadUnit("m³", VOLUME, 1e3): "m3 cbm",
    LoadUnit("ft³", VOLUME, 28.316846592): "ft3 cuft cft",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_QUANTITIES = {
    WEIGHT: "weight wt mass gewicht poids peso waga masa",
    VOLUME: "volume vol cube volumen objetosc inhoud",
    PALLETS: "pallet pallets paletten palettes palets palety palet",
}
_QUANTITY_OF = {word: quantity for quantity, words in _QUANTITIES.items() for word in words.split()}
_PAYLOAD = {"payload", "nutzlast", "zuladung", "ladownosc", "laadvermogen"}
_COLLECTED = re.compile(r"pick ?up|collect(ion|ed)?|returns?|backhaul|abhol(ung)?")
_VAGUE = re.compile(
    "capacity|cap|max|maximum|limit|load|demands?|quantity|qty|amount|size|units?|number|no|count|of|in|total"
    "|vehicle|truck|order|deliver(y|ed)?"
)
_SPELLED_OUT = {"cubic met(er|re)s?": "m3", r"cu(bic)?\.? f(ee|oo)?t": "ft3"}
_WORD = re.compile(r"(?:[cd]?m|ft)3|[^\W\d_]+")
_WITH_UNIT = re.compile(r"([-+0-9., ]*[0-9]) ?([a-z]+3?)")


def load_unit(header: str) -> LoadUnit | None:
    """A single letter counts only at the end."""
    words = _words(header)
    candidates = [word for word in words[:-1] if len(word) > 1] + [word for word in words[-1:] if words[1:] or word[1:]]
    return next((_UNIT_OF[word] for word in reversed(candidates) if word in _UNIT_OF), None)


def quantity_of(header: str) -> str:
    """Weight, volume, pallets, or else any words of its own for what it counts, such as `roll cage`."""
    if unit := load_unit(header):
        return unit.quantity
    words = _COLLECTED.sub(" ", " ".join(_words(header))).split()
    for word in (*words, *meaning_of(header).words):
        if word in _QUANTITY_OF:
            return _QUANTITY_OF[word]
    own = [word.removesuffix("s") for word in words if not (_VAGUE.fullmatch(word) or word in _PAYLOAD)]
    return " ".join(own) or (WEIGHT if _PAYLOAD.intersection(words) else "")


def cannot_be_compared(one: str, other: str) -> bool:
    """Of two quantities. Words that we do not know may mean the same."""
    return one != other and {one, other} <= _QUANTITIES.keys()


def is_collected(header: str) -> bool:
    return _COLLECTED.search(" ".join(_words(header))) is not None


def number_and_unit(cell: object) -> tuple[str, LoadUnit] | None:
    """Of a text such as `3.5 t`."""
    parts = _WITH_UNIT.fullmatch(plain(cell)) if isinstance(cell, str) and not cell.isdecimal() else None
    return (parts[1], _UNIT_OF[parts[2]]) if parts and parts[2] in _UNIT_OF else None


def _words(header: str) -> list[str]:
    text = plain(spaced(header[:100]))
    for long, short in _SPELLED_OUT.items():
        text = re.sub(long, short, text)
    return _WORD.findall(text)
