"""Put a problem together from what its file holds and what the user adds."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, cast, get_args

from vrptw_islands.driver.inputs.cells.numbers import Numbers
from vrptw_islands.driver.inputs.cells.times import Entry, length_of_time
from vrptw_islands.driver.inputs.declarations import Format
from vrptw_islands.driver.inputs.idle_options import idle_day_options, idle_options
from vrptw_islands.driver.inputs.matrices.files import Stops
from vrptw_islands.driver.inputs.matrices.given import Matrices, read_matrices
from vrptw_islands.driver.inputs.options import DECLARATIONS, ReadOptions
from vrptw_islands.driver.inputs.roads.legs import road_legs
from vrptw_islands.driver.inputs.tables.fleets import GivenFleet
from vrptw_islands.driver.inputs.tables.matching.other_tables import OtherTables
from vrptw_islands.driver.inputs.tables.windows import Times
from vrptw_islands.driver.inputs.text import Line, blaming
from vrptw_islands.islands.model.errors import InputError, MissingOptionError
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.model.roads import Profile, Roads
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.model.traffic import Period, periods_in
from vrptw_islands.islands.model.values.minutes import Minutes
from vrptw_islands.islands.model.vehicle import FLEET_DEFAULTS, Vehicle
from vrptw_islands.islands.model.vehicle_names import without


class Tabled(NamedTuple):
    """What a table's reader has found out beside the problem's fields."""

    matrices: Matrices
    vehicle_lines: list[Line]
    times: Times


def assemble(
    source: Path | str,
    lines: list[Line],
    order: Sequence[int],
    options: ReadOptions,
    notes: Sequence[Note] = (),
    tabled: Tabled | None = None,
    **fields: Any,
) -> Problem:
    """`lines` and `fields` have the depot first. `order` is each stop's place in the file."""
    notes, roads = list(notes), None
    with blaming(source, []):
        options.check_size(len(lines))
    if tabled is None:
        _refuse_table_options(source, fields["ids"][0], options)
        fleet = GivenFleet(OtherTables(options), notes)
        vehicles, times = fleet.vehicles_alone()
        fields = _with_fleet(fields, vehicles, options)
        tabled = Tabled(read_matrices(options, Stops(fields["ids"], order), notes), fleet.lines, times)
    matrices, blame = tabled.matrices, partial(blaming, source, lines, tabled.vehicle_lines)
    fields = _with_keywords(fields, _keywords_in(options, tabled.times.minutes_a_unit))
    if options.without is not None:
        with blame():
            fields["fleet"] = without(fields.get("fleet"), options.without)
    if options.roads is not None:
        if "lat_lon" not in fields:
            raise InputError(f"{source}: {option('roads')} needs degrees, in the columns lat and lon of a table")
        plain: dict[str, Any] = {
            "speed": 1.0,
            "split": False,
            "fleet": _on_default_profile(fields.get("fleet"), get_args(Profile)),
        }
        with blame():  # before the map, which may take long
            unrouted = Problem(**fields | plain)
        roads, matrices = road_legs(unrouted, lines, options, notes)
        fields["fleet"] = _on_default_profile(fields.get("fleet"), [roads.profile])
        fields["profiles"], roads = _further_profiles(unrouted, lines, fields["fleet"] or [], roads, options, notes)
    fields |= matrices.by_kind
    if "durations" in fields and fields.pop("speed", None) is not None:
        notes.append(
            Note.warning(f"{option('speed')} is not used, since the {'roads' if roads else 'durations'} give times.")
        )
    notes += _notes_on_travel(fields, options)
    with blame():
        problem = Problem(**fields) if options.show_table is None else _only_to_look_at(fields, notes)
    notes += idle_day_options(problem, options)
    notes += idle_options(problem, fields["fleet"] if options.fleet is not None else (), options)
    return problem.amended(
        notes=tuple(notes),
        roads=roads,
        distance_unit="km" if matrices.in_km else problem.distance_unit,
        time_unit="min" if matrices.in_minutes or tabled.times.in_minutes else problem.time_unit,
        clock_times=problem.clock_times or tabled.times.is_clock,
        first_day=tabled.times.first_day,
    )


def _only_to_look_at(fields: dict[str, Any], notes: list[Note]) -> Problem:
    """An inspection needs neither a speed nor a capacity."""
    try:
        return Problem(**fields)
    except MissingOptionError as error:
        notes.append(Note(f"Before it can be solved: {error}."))
        return _only_to_look_at(fields | error.stand_in, notes)


def _with_fleet(fields: dict[str, Any], fleet: list[Vehicle] | None, options: ReadOptions) -> dict[str, Any]:
    """The user's vehicles replace those of a benchmark file, and options override what it says of them."""
    if fleet is not None:
        return fields | {"fleet": fleet, "vehicles": None}
    if "fleet" not in fields:
        return fields
    overridden: dict[str, Any] = {name: None for name in FLEET_DEFAULTS if name in options.given}
    return fields | {"fleet": [replace(each, **overridden) for each in fields["fleet"]]}


def _with_keywords(fields: dict[str, Any], keywords: dict[str, Any]) -> dict[str, Any]:
    """An option beside a column fills its blanks."""
    filled = {
        name: [keywords[name] if cell is None else cell for cell in fields[name]]
        for name in ("late_cost", "max_late")
        if name in fields and name in keywords
    }
    return fields | keywords | filled


def _keywords_in(options: ReadOptions, minutes_a_unit: float | None) -> dict[str, Any]:
    """The options that `Problem` takes."""
    keywords = {
        name: _length(name, value, minutes_a_unit) if DECLARATIONS[name].is_length else value
        for name, value in options.given.items()
        if DECLARATIONS[name].is_keyword
    }
    if "traffic" in keywords and minutes_a_unit not in (None, 1.0):
        keywords["traffic"] = [_in_units(period, minutes_a_unit or 1.0) for period in periods_in(keywords["traffic"])]
    return keywords


def _in_units(period: Period, minutes_a_unit: float) -> Period:
    begins, ends = (time / minutes_a_unit if isinstance(time, Minutes) else time for time in period[:2])
    return Period(begins, ends, period.factor)


def _length(name: str, value: Any, minutes_a_unit: float | None) -> Any:
    """Of an option, which may be a text such as 8h or 7:30."""
    if not isinstance(value, str):
        return value
    entry, numbers = Entry(value, Line(option(name), 0), "a length of time"), Numbers(".", True)
    try:
        minutes = length_of_time(entry, numbers)
        return numbers.read(*entry) if minutes is None else minutes / (minutes_a_unit or 1.0)
    except InputError:
        raise InputError(f"{option(name)} is a length of time, such as 480, 8h or 7:30, not {value!r}") from None


def _on_default_profile(fleet: list[Vehicle] | None, profiles: Sequence[str]) -> list[Vehicle] | None:
    return fleet and [replace(each, profile=None) if each.profile in profiles else each for each in fleet]


def _further_profiles(
    unrouted: Problem, lines: list[Line], fleet: list[Vehicle], first: Roads, options: ReadOptions, notes: list[Note]
) -> tuple[dict[str, tuple[Floats, Floats]], Roads]:
    """And the first roads, with any others."""
    profiles, others = {}, []
    for name in dict.fromkeys(filter(None, (vehicle.profile for vehicle in fleet))):
        roads, matrices = road_legs(unrouted, lines, replace(options, profile=cast(Profile, name)), notes)
        profiles[name] = matrices.by_kind["distances"], matrices.by_kind["durations"]
        if roads.source != first.source:
            others.append((name, roads))
        elif roads.digest is None:
            notes.append(
                Note.warning(f"the server is asked for the profile {name} by name, but one OSRM has only one profile.")
            )
    return profiles, replace(first, others=tuple(others))


def _refuse_table_options(source: Path | str, depot: object, options: ReadOptions) -> None:
    if options.depot is not None and str(options.depot) != str(depot):
        raise InputError(f"{source}: {option('depot')} is for tables. This file has its own depot, {depot}")
    refused = options.refused_by(Format.BENCHMARK)
    if options.stop_columns:
        refused.append("columns")
    if refused:
        raise InputError(f"{source}: {option(refused[0])} is for tables, and this is a benchmark file")


def _notes_on_travel(fields: dict[str, Any], options: ReadOptions) -> list[Note]:
    has_distances, has_durations, has_speed = (key in fields for key in ("distances", "durations", "speed"))
    if has_speed and "lat_lon" not in fields:
        return [Note(f"With {option('speed')}, distances are taken as km and times as minutes.")]
    if has_durations and not has_distances:
        return [Note("The durations serve as distances too.")]
    if options.distances is not None and not (has_durations or has_speed):
        in_minutes = "lat_lon" in fields or fields.get("clock_times")
        remedy = f"If they are km, give {option('speed')} or {option('durations')}"
        caveat = Note.warning(f"the distances serve as minutes too. {remedy}.")
        return [caveat if in_minutes else Note("The distances serve as durations too.")]
    return []
