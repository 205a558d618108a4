"""Which columns of the orders say what a vehicle must have, and which of the fleet say what it has."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from vrptw_islands.driver.inputs.cells.kinds import Kind, is_blank
from vrptw_islands.driver.inputs.cells.rows import names_in
from vrptw_islands.driver.inputs.cells.units import spaced
from vrptw_islands.driver.inputs.cells.words import plain
from vrptw_islands.driver.inputs.cells.yes_no import is_no, is_yes
from vrptw_islands.driver.inputs.tables.headers import same_name
from vrptw_islands.driver.inputs.tables.matching.columns import Column
from vrptw_islands.driver.inputs.tables.matching.other_tables import OtherTables
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.spelling import column_option
from vrptw_islands.islands.model.vehicle import skill_set

_ASKS = re.compile(
    r"requir\w*|needs?|needed|skills?|equipment|anforderung\w*|benotigt|braucht|exigences?|besoins?|requis|requisitos?"
    r"|necesita|wymaga\w*|vereist\w*|eisen|nodig"
)
_FILLER = re.compile("has|is|can|with|only|vehicle|truck|van|order|goods|flag|capable|available|hat|mit|y|n|yes|no")
_SAME_NEED = {
    "chilled": "chilled refrigerated refrigeration reefer fridge cooled cooling cold kuhlung gekuhlt frigo koeling",
    "frozen": "frozen freezer",
    "taillift": "taillift liftgate hebebuhne hayon laadklep",
    "hazmat": "hazmat hazardous adr dangerous gefahrgut",
}
_USUAL_WORD = {word: need for need, words in _SAME_NEED.items() for word in words.split()}
_WORD = re.compile(r"[^\W_]+")
_LEAST_SHARE = 1 / 3  # of a column's cells that name a skill. With fewer, it is remarks in which the word turns up


@dataclass
class Needs:
    """A *flag* is a column of yes and no for one skill. A *list* has the names of any."""

    order_flags: dict[Column, str] = field(default_factory=dict)
    fleet_flags: dict[Column, str] = field(default_factory=dict)
    order_lists: dict[Column, set[str]] = field(default_factory=dict)  # with those of its names that count
    fleet_list: Column | None = None
    doubts: dict[int, Note] = field(default_factory=dict)  # by the index of a column of the orders

    def __bool__(self) -> bool:
        return bool(self.order_flags or self.order_lists)


def pair_needs(skills: Column | None, unused: Sequence[Column], own: Iterable[str], others: OtherTables) -> Needs:
    """`skills` and `unused` are columns of the fleet. `own` are the skills of a program's vehicles."""
    needs, matcher = Needs(fleet_list=skills), others.matcher
    if matcher is None or matcher.chosen.get("skills") == "":
        return needs
    stated = matcher.taken.get("skills") or next(iter(matcher.claimants("skills")), None)
    free = [column for column in matcher.free if _is_open(column) and column.kind != Kind.BLANK]
    asking = [column for column in free if _asks(column) and not column.holds_flags]
    wanted = {name for column in (stated, *asking) if column for name in _names(column)}
    if skills is None and "skills" not in others.options.fleet_columns:
        needs.fleet_list = next((column for column in unused if _is_text(column) and _lists(column, wanted)), None)
    offered = {*own, *(_names(needs.fleet_list) if needs.fleet_list else ())}
    _pair_flags(needs, free, unused, wanted, offered)
    offered |= set(needs.fleet_flags.values())
    for column in free:
        if column not in needs.order_flags:
            _judge_list(needs, column, offered, unused)
    return needs


def _is_open(column: Column) -> bool:
    """`Pallet jack` has the word of a load."""
    is_guessed_load = column.claims("demand") and column.meaning.unknown_words > 0
    return column.claim is None or (is_guessed_load and column.holds_flags)


def _pair_flags(
    needs: Needs, free: Sequence[Column], unused: Sequence[Column], wanted: set[str], offered: set[str]
) -> None:
    flags = (column for column in unused if column.holds_flags and column.kind != Kind.BLANK)
    ours = {key: column for column in flags if (key := _key(column.name))}
    listed = {name for column in free if _is_text(column) for name in _names(column)} if ours else set()
    name_of = {_key(name): name for name in (*sorted(listed), *sorted(wanted), *sorted(offered))}
    for column in free:
        if not column.holds_flags or not (key := _key(column.name)):
            continue
        if key in ours and not _are_amounts(column, ours[key]):
            name = name_of.setdefault(key, " ".join(_own_words(column.name)))
            needs.order_flags[column] = needs.fleet_flags[ours[key]] = name
        elif name_of.get(key) in offered:
            needs.order_flags[column] = name_of[key]
    for key, column in ours.items():
        if key in name_of:
            needs.fleet_flags.setdefault(column, name_of[key])


def _are_amounts(order: Column, vehicle: Column) -> bool:
    """A bicycle that takes one parcel has a 1 too."""
    if order.kind != Kind.NUMBER or vehicle.kind != Kind.NUMBER:
        return False
    says_no = any(map(is_no, vehicle.cells)) or sum(map(is_no, order.cells)) > 1
    is_plain_load = order.meaning.has("load") and not order.meaning.unknown_words
    return is_plain_load or not (says_no or _asks(order) or _key(order.name) in _SAME_NEED)


def _judge_list(needs: Needs, column: Column, offered: set[str], unused: Sequence[Column]) -> None:
    if not (_is_text(column) or _asks(column) or _key(column.name) in _SAME_NEED):
        return
    names, remedy, doubt = _names(column), column_option("skills", column.name), ""
    known = names & offered
    if known and (_asks(column) or _lists(column, offered)):
        needs.order_lists[column] = known
        if strangers := sorted(names - known):
            listed = ", ".join(map(repr, strangers[:5])) + (" and others" if strangers[5:] else "")
            doubt = f"is taken for skills, but no vehicle has {listed}, so that is NOT USED. {remedy} would demand it"
    elif column.holds_flags:
        if any(map(is_yes, column.cells)):
            doubt = "looks like a need, but is NOT USED. Give the fleet a column of yes and no with the same name"
    elif known or (_asks(column) and _is_text(column)):
        doubt = f"looks like a need, but is NOT USED. If it lists skills, {remedy} would use it"
    elif twin := next((each for each in unused if _is_twin(column, each)), None):
        remedy += f" and {column_option('fleet.skills', twin.name)}"
        doubt = f"is NOT USED, though the fleet has it too. To match them, give {remedy}"
    if doubt:
        needs.doubts[column.index] = Note.warning(f"the column {column.name!r} {doubt}.")


def _is_twin(order: Column, vehicle: Column) -> bool:
    return same_name(order.name, vehicle.name) and len(vehicle.texts) > 1 and order.texts <= _names(vehicle)


def _is_text(column: Column) -> bool:
    return column.kind in (Kind.TEXT, Kind.MIXED) and not column.holds_flags


def _lists(column: Column, skills: set[str]) -> bool:
    cells = [cell for cell in column.cells if not is_blank(cell)]
    naming = [cell for cell in cells if not skills.isdisjoint(skill_set(names_in(cell)))]
    return bool(naming) and len(naming) >= _LEAST_SHARE * len(cells)


def _names(column: Column) -> set[str]:
    return {name for text in column.texts for name in skill_set(names_in(text))}


def _words(header: str) -> list[str]:
    return _WORD.findall(plain(spaced(header[:100])))


def _asks(column: Column) -> bool:
    return any(map(_ASKS.fullmatch, _words(column.name)))


def _own_words(header: str) -> list[str]:
    return [word for word in _words(header) if not (_ASKS.fullmatch(word) or _FILLER.fullmatch(word))]


def _key(header: str) -> str:
    """What `needs_tail_lift` and `Has liftgate?` have in common."""
    key = "".join(_own_words(header))
    return _USUAL_WORD.get(key, key)
