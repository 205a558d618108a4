"""Amounts with their currency, such as $1,100.00 or 0,35 €/km."""

import re
from typing import NamedTuple

from vrptw_islands.driver.inputs.cells.numbers import looks_numeric

_CODES = "eur|usd|gbp|chf|pln|czk|sek|nok|dkk|huf|ron|cad|aud|nzd|inr|jpy|cny|brl|mxn|zar"
_CURRENCY = rf"(?:us|r|c|a)?\$|[€£¥₹]|zł|zl|kr\.?|kč|rs\.?|euros?|{_CODES}"
_MONEY = re.compile(
    rf"(?P<before>{_CURRENCY})?\s*(?P<number>[-+]?[0-9.,'\s]*[0-9])(?:[.,]-)?\s*(?P<after>{_CURRENCY})?"
    r"(?:\s*(?:/|per )\s*(?P<per>[a-z]+))?"
)
_SAME = {"eur": "€", "euro": "€", "euros": "€", "usd": "$", "us$": "$", "gbp": "£", "pln": "zł", "zl": "zł"}


class Money(NamedTuple):
    number: str
    currency: str
    per: str  # such as km, or empty


def money_in(cell: object) -> Money | None:
    parts = _MONEY.fullmatch(cell.casefold()) if isinstance(cell, str) and len(cell) < 40 else None
    if parts is None or not (currency := parts["before"] or parts["after"]) or not looks_numeric(parts["number"]):
        return None
    return Money(parts["number"], _SAME.get(currency, currency), parts["per"] or "")
