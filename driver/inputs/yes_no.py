"""Cells that say yes or no."""

from vrptw_islands.driver.inputs.rows import Cell, id_text
from vrptw_islands.driver.inputs.words import plain

_YES = (
    "1",
    "1.0",
    "true",
    "yes",
    "y",
    "x",
    "ja",
    "j",
    "wahr",
    "oui",
    "vrai",
    "si",
    "verdadero",
    "tak",
    "prawda",
    "waar",
)
_NO = ("0", "0.0", "false", "no", "n", "nein", "falsch", "non", "faux", "falso", "nie", "falsz", "nee", "onwaar")


def is_yes(cell: Cell) -> bool:
    return plain(id_text(cell)) in _YES


def is_no(cell: Cell) -> bool:
    return plain(id_text(cell)) in _NO
