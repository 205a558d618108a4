"""What the workbook, the report and the phone pages all tell people: their own columns, loads and broken rules."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from vrptw_islands.driver.inputs.cells.words import meaning_of, plain
from vrptw_islands.driver.inputs.plans.given import PLATE
from vrptw_islands.driver.outputs.plan_data import PlanData
from vrptw_islands.driver.outputs.schedule import Call, Trip, status_of
from vrptw_islands.driver.outputs.wording import delay_text, length_of_time, short_time
from vrptw_islands.islands.checking.sentences import sentence
from vrptw_islands.islands.model.problem import Problem

_CUSTOMER = re.compile(
    "customer|client|company|recipient|consignee|shop|store|kunde|firma|empfanger|destinataire|klient|odbiorca|klant"
)
_ADDRESS = re.compile(r"addr|adres|street|strasse|\brue\b|calle|direccion|ulica|straat")
_TOWN = re.compile(r"post.?code|postal|\bzip|\bplz|city|town|\bort\b|stadt|ville|ciudad|miasto|plaats")
_PHONE = re.compile(r"phone|\btel\b|telefo|mobil|\bcell\b|handy|\bgsm\b|movil")


class OwnColumns:
    """Those of the user's that are shown, with the customer's name first."""

    def __init__(self, problem: Problem) -> None:
        self._problem, chosen = problem, problem.source.shown
        names = [name for name in (problem.details if chosen is None else chosen) if name in problem.details]
        self.customer = min(filter(_names_customers, names), key=_is_bare_name, default=None)
        self.others = [name for name in names if name != self.customer]

    def customer_at(self, stop: int) -> str:
        """Unless it only repeats the id."""
        name = "" if self.customer is None else self._problem.details[self.customer][stop]
        return "" if name.casefold() == str(self._problem.ids[stop]).casefold() else name

    def at(self, stop: int) -> list[tuple[str, str]]:
        """The header and the text of each other cell that is not blank."""
        return [(name, text) for name in self.others if (text := self._problem.details[name][stop])]

    def beside_address(self, stop: int) -> list[tuple[str, str]]:
        has_address = bool(self.address(stop))
        return [(name, text) for name, text in self.at(stop) if not (has_address and is_address(name))]

    def of_vehicle(self, trip: Trip) -> list[tuple[str, str]]:
        """The plate comes first, and is always there."""
        chosen, details = self._problem.source.shown, self._problem.fleet.entry(trip.vehicle - 1).details or {}
        names = [name for name in details if chosen is None or name in chosen or PLATE.search(name)]
        return [(name, str(details[name])) for name in sorted(names, key=lambda name: not PLATE.search(name))]

    def address(self, stop: int) -> str:
        """Empty, unless there is a street."""
        cells = [(name, text) for name, text in self.at(stop) if is_address(name)]
        return ", ".join(text for _, text in cells) if any(_ADDRESS.search(_words(name)) for name, _ in cells) else ""


def is_address(header: str) -> bool:
    words = _words(header)
    return "mail" not in words and bool(_ADDRESS.search(words) or _TOWN.search(words))


def is_phone(header: str) -> bool:
    return _PHONE.search(_words(header)) is not None


@lru_cache(maxsize=256)
def _words(header: str) -> str:
    return plain(header).replace("_", " ")


def _names_customers(header: str) -> bool:
    meaning = meaning_of(header)
    return meaning.fits("name ?party") or (meaning.fits("party") and _CUSTOMER.search(_words(header)) is not None)


def _is_bare_name(header: str) -> bool:
    return not meaning_of(header).has("party")


@dataclass(frozen=True)
class Loading:
    """What goes on board for one trip, with the last stop's goods first."""

    depot: Call | None  # None if the route has no start
    calls: list[Call] = field(default_factory=list)


def loadings(problem: Problem, trip: Trip) -> list[Loading]:
    """Where no order has a load, each is taken to bring something."""
    needs, found = problem.needs, [Loading(None)]
    for call in trip.calls:
        if call.is_depot:
            found.append(Loading(call))
        elif (
            call.activity == "stop"
            and call.stop not in needs.partners
            and (needs.unload[call.stop].any() or not needs.collect[call.stop].any())
        ):
            found[-1].calls.insert(0, call)
    return [loading for loading in found if loading.calls]


def loading_title(problem: Problem, loading: Loading, number: int, count: int) -> str:
    """What follows the words `Loading list`."""
    title = f" for trip {number}" if count > 1 else ""
    if loading.depot is None:
        return title
    return f"{title}, at {problem.ids[loading.depot.stop]} before {short_time(problem, loading.depot.departure)}"


def day_in_words(problem: Problem, trip: Trip) -> str:
    is_back = "back" if trip.calls[-1].stop == trip.calls[0].stop else "done"
    leaves, ends = (short_time(problem, time) for time in (trip.leaves, trip.is_back))
    if not ends:
        return f"Leaves at {leaves}, and cannot finish its route."
    overtime = f", of which {delay_text(problem, trip.overtime)} is overtime" * (trip.overtime > problem.time_tolerance)
    return f"Leaves at {leaves}, and is {is_back} at {ends}, after {length_of_time(problem, trip.duration)}{overtime}."


def lateness_of(problem: Problem, call: Call) -> str:
    """Empty for a stop that is on time."""
    return f"{delay_text(problem, call.late_by)} late" if 0 < call.late_by < math.inf else ""


def purpose_of(problem: Problem, call: Call) -> str:
    """Empty for an ordinary stop."""
    if call.activity == "pass":
        return "not served"
    if call.activity == "collect":
        return f"collect from the broken vehicle, for {problem.ids[problem.needs.partners.get(call.stop, call.stop)]}"
    if call.activity in ("pickup", "delivery"):
        partner = problem.ids[problem.needs.partners[call.stop]]
        return f"pickup for {partner}" if call.activity == "pickup" else f"delivery from {partner}"
    return "reload" if call.activity == "reload" else status_of(problem, call) or ""


class Troubles:
    """A plan's broken rules, in words, by the vehicle and the stop that they are about."""

    def __init__(self, plan: PlanData) -> None:
        self._plan = plan

    def of(self, trip: Trip) -> list[str]:
        found = [self._by_place.get((trip.vehicle, None), []), *(self.at(trip, call) for call in trip.calls)]
        return list(dict.fromkeys(text for texts in found for text in texts))

    def at(self, trip: Trip, call: Call) -> list[str]:
        """A depot is in a route twice, but only its end can be late."""
        if call.activity == "start":
            return []
        return [*self._by_place.get((trip.vehicle, call.stop), ()), *self._by_place.get((None, call.stop), ())]

    @cached_property
    def _by_place(self) -> dict[tuple[int | None, int | None], list[str]]:
        found = defaultdict(list)
        for each in self._plan.broken_rules:
            vehicle = None if each.vehicle is None else each.vehicle + 1
            found[vehicle, each.stop].append(sentence(self._plan.problem, each))
        return found
