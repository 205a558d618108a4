"""Read a problem from a file of any known kind, told by its content, or from a program's own table."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from vrptw_islands.driver.inputs.added import AddedOrders
from vrptw_islands.driver.inputs.benchmarks.pairs import is_li_lim, is_sartori_buriol, read_li_lim, read_sartori_buriol
from vrptw_islands.driver.inputs.benchmarks.solomon import is_solomon, read_solomon
from vrptw_islands.driver.inputs.benchmarks.vrplib import read_vrplib
from vrptw_islands.driver.inputs.benchmarks.vrplib_syntax import is_vrplib
from vrptw_islands.driver.inputs.cells.rows import Row
from vrptw_islands.driver.inputs.cells.words import meaning_of, plain
from vrptw_islands.driver.inputs.idle_options import idle
from vrptw_islands.driver.inputs.json_files import is_json, parse_json
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.orders import read_orders
from vrptw_islands.driver.inputs.problem_json.reader import is_problem_form, read_problem_form
from vrptw_islands.driver.inputs.shown import showing
from vrptw_islands.driver.inputs.strictness import refuse_warnings
from vrptw_islands.driver.inputs.tables.fleets import is_vehicle_list
from vrptw_islands.driver.inputs.tables.frames import frame_rows
from vrptw_islands.driver.inputs.tables.headers import Vocabulary, find_header, fleet_vocabulary, order_vocabulary
from vrptw_islands.driver.inputs.tables.sheets import Sheet, sheet_in_text, sheet_in_workbook, sheet_of
from vrptw_islands.driver.inputs.text import Line, decode, excerpt, lines_of, read_bytes, user_path
from vrptw_islands.driver.inputs.vroom.reader import read_vroom
from vrptw_islands.driver.inputs.workbooks.sheets import is_workbook, read_sheets
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.spelling import column_option, option

_FLEET_SHEETS = (
    "fleet",
    "vehicles",
    "fahrzeuge",
    "fuhrpark",
    "vehicules",
    "flotte",
    "vehiculos",
    "flota",
    "pojazdy",
    "voertuigen",
)


def read_instance(path: Path, options: ReadOptions) -> Problem:
    notes: list[Note] = []
    problem = _read_file(path, options, notes)
    if options.added and not problem.source.headers:
        raise InputError(f"{path}: {option('add')} is for a table of orders, and this is none")
    return _judged(path, problem.noting(notes), options)


def _judged(source: object, problem: Problem, options: ReadOptions) -> Problem:
    if options.strict:
        refuse_warnings(source, problem.warnings)
    return showing(problem, options.show)


def _read_file(path: Path, options: ReadOptions, file_notes: list[Note]) -> Problem:
    options = _with_fleet_read(options)
    if is_workbook(data := read_bytes(path)):
        file_notes += [] if options.encoding is None else [_idle_encoding(path)]
        return _read_workbook(path, read_sheets(path, data), options)
    decoded = decode(path, data, options.encoding)
    if options.sheet is not None:
        file_notes.append(idle("sheet", f"{path} is no workbook"))
    if options.encoding is not None and decoded.is_unicode:
        file_notes.append(_idle_encoding(path))
    del data  # an explicit matrix makes it large
    if is_json(decoded.text):
        content = parse_json(path, decoded.text)
        return (read_problem_form if is_problem_form(content) else read_vroom)(path, content, options)
    if not (lines := lines_of(path, decoded.text)):
        raise InputError(f"{path}: the file is empty")
    if is_vrplib(lines):
        del decoded
        return read_vrplib(path, lines, options)
    if is_li_lim(lines):
        return read_li_lim(path, lines, options)
    if is_sartori_buriol(lines):
        return read_sartori_buriol(path, lines, options)
    if is_solomon(lines):
        return read_solomon(path, lines, options)
    if table := sheet_in_text(path, decoded.text, _vocabulary(options)):
        notes = [_guessed_code_page(lines)] if decoded.is_guess else []
        return read_orders(path, table, _depots(options), options, notes)
    raise lines[0].error(
        f"{excerpt(lines[0].text)} begins neither a table, whose header names columns such as id, x, y, lat or lon, "
        "nor a Solomon file, which has a VEHICLE heading, nor a VRPLIB file, which has a DIMENSION. "
        f"Name a table's columns as with {column_option('lat', 'North')}"
    )


def _idle_encoding(path: Path) -> Note:
    """No warning, since it may be meant for a fleet, a matrix or a plan."""
    return Note(f"{option('encoding')} has no effect on {path}, which is Unicode.")


def _read_workbook(path: Path, sheets: dict[str, list[Row]], options: ReadOptions) -> Problem:
    """Beside the orders, it may have a sheet for the fleet and one for the depots."""
    fleets = {
        name: rows
        for name, rows in sheets.items()
        if _is_fleet(name) and name != options.sheet and sheets.keys() - {name}
    }
    sheets = {name: sheets[name] for name in sheets if name not in fleets}
    own_depots = _own_depots(sheets, options)
    if own_depots is not None:
        sheets = {name: rows for name, rows in sheets.items() if not _is_of_depots(name)}
    sheet = _in_workbook(path, sheets, options, False)
    notes = [Note(f"The stops are from {sheet.header.row.place.path}.")]
    if options.fleet is None and any(fleets.values()):
        options = replace(options, fleet=_fleet_sheet(fleets, options))
        if options.fleet is None:
            notes.append(
                Note.warning(f"the sheet {next(iter(fleets))!r} is NOT USED, since it has no column id or capacity.")
            )
        else:
            notes.append(Note(f"The fleet is from {options.fleet.header.row.place.path}."))
    if own_depots is not None and any(plain(str(cell)) == "depot" for row in sheet.rows for cell in row.cells):
        unused = own_depots.header.row.place.path
        notes.append(
            Note.warning(f"{unused} is NOT USED, since the orders have a depot. {option('depots')} would use it.")
        )
        own_depots = None
    return read_orders(path, sheet, own_depots or _depots(options), options, notes)


def _own_depots(sheets: dict[str, list[Row]], options: ReadOptions) -> Sheet | None:
    """Unless the user has said where the orders or the depots are."""
    if options.given.keys() & {"sheet", "depot", "depot_at", "depots", "distances", "durations"}:
        return None
    headers = {name: find_header(rows, _vocabulary(options)) for name, rows in sheets.items()}
    placed = {name: header for name, header in headers.items() if header and header.fields & {"x", "lat"}}
    called = list(filter(_is_of_depots, placed))
    return sheet_of(sheets[called[0]], placed[called[0]]) if len(called) == 1 < len(placed) else None


def _is_of_depots(title: str) -> bool:
    return meaning_of(title.lower().removesuffix("s")).has("depot")


def read_frame(frame: Any, options: ReadOptions) -> Problem:
    if is_problem_form(frame) and "format_version" in frame:
        return _judged("the problem", read_problem_form(Path("problem"), frame, options), options)
    called = "the DataFrame" if hasattr(type(frame), "columns") else "the orders"
    problem = read_orders(called, _in_frame(frame, called, options), _depots(options), _with_fleet_read(options), [])
    notes = [] if options.sheet is None else [idle("sheet", f"{called} is no workbook")]
    return _judged(called, problem.noting(notes), options)


def read_added(given: Any, options: ReadOptions) -> AddedOrders:
    """A file or a program's own table."""
    if not isinstance(given, str | PathLike):
        sheet = _in_frame(given, "the added orders", options)
    else:
        sheet = _table_in(user_path(given), replace(options, sheet=None), wants_depots=False)
    if not sheet.rows:
        raise sheet.header.row.place.error("there are no rows below this header")
    return AddedOrders.of([sheet.header.row, *sheet.rows])


def _vocabulary(options: ReadOptions) -> Vocabulary:
    return order_vocabulary(options.stop_columns)


def _in_frame(frame: Any, called: str, options: ReadOptions) -> Sheet:
    rows = frame_rows(frame, called)
    if (header := find_header(rows[:1], _vocabulary(options))) is None:
        raise InputError(f"{called}: there must be columns such as id, x, y, lat or lon, not {rows[0].cells}")
    return sheet_of(rows, header)


def _in_workbook(path: Path, sheets: dict[str, list[Row]], options: ReadOptions, wants_depots: bool) -> Sheet:
    """One workbook may hold both tables, if the sheet of depots is called so."""
    chosen = None if wants_depots else options.sheet
    if options.depots is not None and chosen is None:
        fitting = [name for name in sheets if _is_of_depots(name) == wants_depots]
        sheets = {name: sheets[name] for name in fitting} or sheets
    return sheet_in_workbook(path, sheets, _vocabulary(options), chosen)


def _depots(options: ReadOptions) -> Sheet | None:
    if not isinstance(options.depots, str | PathLike):
        return None if options.depots is None else _in_frame(options.depots, "the depots", options)
    return _table_in(user_path(options.depots), options, wants_depots=True)


def _table_in(path: Path, options: ReadOptions, wants_depots: bool) -> Sheet:
    if is_workbook(data := read_bytes(path)):
        return _in_workbook(path, read_sheets(path, data), options, wants_depots)
    if (sheet := sheet_in_text(path, decode(path, data, options.encoding).text, _vocabulary(options))) is None:
        raise InputError(f"{path}: no header row names columns such as id, x, y, lat or lon")
    return sheet


def _with_fleet_read(options: ReadOptions) -> ReadOptions:
    """A table becomes a Sheet."""
    given, vocabulary = options.fleet, fleet_vocabulary(options.fleet_columns)
    if given is None or is_vehicle_list(given):
        return options
    if not isinstance(given, str | PathLike):
        source, rows = "the fleet", frame_rows(given, "the fleet")
        sheet = (header := find_header(rows[:1], vocabulary)) and sheet_of(rows, header)
    elif is_workbook(data := read_bytes(path := user_path(given))):
        source, sheets = str(path), read_sheets(path, data)
        sheet = _fleet_sheet({name: rows for name, rows in sheets.items() if _is_fleet(name)} or sheets, options)
    else:
        source, sheet = str(path), sheet_in_text(path, decode(path, data, options.encoding).text, vocabulary)
    if sheet is None:
        raise InputError(f"{source}: no header row names a fleet's columns, such as id, count and capacity")
    return replace(options, fleet=sheet)


def _is_fleet(title: str) -> bool:
    return plain(title).strip() in _FLEET_SHEETS


def _fleet_sheet(sheets: dict[str, list[Row]], options: ReadOptions) -> Sheet | None:
    """The one whose header names the most fields."""
    headers = ((find_header(rows, fleet_vocabulary(options.fleet_columns)), rows) for rows in sheets.values())
    found = [sheet_of(rows, header) for header, rows in headers if header is not None]
    return max(found, key=lambda sheet: sheet.header.weight, default=None)


def _guessed_code_page(lines: list[Line]) -> Note:
    remedy = f"Name its code page, such as {option('encoding', 'cp1250')}, or save it as UTF-8"
    if broken := next((line for line in lines if "\ufffd" in line.text), None):
        raise broken.error(f"this is neither Unicode nor Windows-1252. {remedy}")
    line = next((line for line in lines if not line.text.isascii()), lines[0])
    first = next((index for index, character in enumerate(line.text) if not character.isascii()), 0)
    return Note.warning(
        f"the file is not Unicode, and is read as Windows-1252: line {line.number} has "
        f"{excerpt(line.text[max(0, first - 10) :])}. Is that wrong? {remedy}."
    )
