"""Cells that say yes or no, or pickup or delivery."""

import re

from vrptw_islands.driver.inputs.cells.rows import Cell, id_text
from vrptw_islands.driver.inputs.cells.words import plain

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

_PICKUPS = ("pickup", "p", "pu", "collect", "collection", "abholung", "enlevement", "recogida", "odbior", "ophalen")
_DELIVERIES = (
    "delivery",
    "d",
    "deliver",
    "drop",
    "dropoff",
    "lieferung",
    "livraison",
    "entrega",
    "dostawa",
    "levering",
)
_ROLE = re.compile("pick.?up|delivery|drop.?off", re.IGNORECASE)


def is_yes(cell: Cell) -> bool:
    return plain(id_text(cell)) in _YES


def is_no(cell: Cell) -> bool:
    return plain(id_text(cell)) in _NO


def is_pickup(cell: Cell) -> bool | None:
    """False for a delivery, and None for anything else."""
    word = "".join(filter(str.isalpha, plain(str(cell))))
    return True if word in _PICKUPS else False if word in _DELIVERIES else None


def shipment_name(cell: Cell) -> str:
    """What `pickup_7` and `delivery_7` have in common."""
    return _ROLE.sub("", id_text(cell))
