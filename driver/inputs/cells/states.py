"""Cells that say whether a vehicle can be used, or how much an order matters."""

from vrptw_islands.driver.inputs.cells.rows import Cell, id_text
from vrptw_islands.driver.inputs.cells.words import plain

_IN_USE = """available active ok ready free idle inservice operational working enabled
    verfugbar aktiv einsatzbereit disponible actif activo dostepny aktywny sprawny beschikbaar actief"""
_OUT_OF_USE = """unavailable notavailable inactive disabled outofservice outoforder offroad off vor broken breakdown
    workshop inworkshop intheworkshop maintenance inmaintenance undermaintenance repair inrepair underrepair
    sold retired
    nichtverfugbar inaktiv werkstatt wartung defekt indisponible inactif enpanne panne atelier
    nodisponible inactivo taller averiado mantenimiento niedostepny nieaktywny warsztat awaria
    nietbeschikbaar inactief onderhoud defect werkplaats"""
_IS_USABLE = dict.fromkeys(_IN_USE.split(), True) | dict.fromkeys(_OUT_OF_USE.split(), False)
USUAL_PRIORITY = 10
# Priorities add up, so each level is worth ten of the one below.
_PRIORITIES = {
    0: "verylow lowest",
    1: "low l minor optional niedrig gering basse bas faible baja bajo niski niska laag",
    USUAL_PRIORITY: """medium med m normal standard regular usual average mid
        mittel moyenne moyen normale media medio sredni srednia normalny normaal gemiddeld""",
    100: "high h important hoch wichtig haute haut elevee alta alto wysoki wysoka hoog",
    1000: "urgent veryhigh highest top express rush vip dringend eilig urgente pilny pilne spoed",
    10_000: "critical emergency kritisch critique critica critico krytyczny kritiek",
}
_PRIORITY_OF = {word: priority for priority, words in _PRIORITIES.items() for word in words.split()}


def is_usable(cell: Cell) -> bool | None:
    """By a word of its own, such as workshop. None for any other cell."""
    return _IS_USABLE.get(_letters(cell))


def _letters(cell: Cell) -> str:
    return "".join(filter(str.isalnum, plain(id_text(cell))))


def priority_in(cell: Cell) -> int | None:
    """Of a word, such as high. In `1 - High`, the word counts."""
    return _PRIORITY_OF.get(_letters(cell).lstrip("0123456789").removesuffix("priority"))
