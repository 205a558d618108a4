"""What a replanned plan stores beside its routes, so that it can be planned again from the first orders."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from vrptw_islands.driver.inputs.added import AddedOrders
from vrptw_islands.driver.inputs.text import decode, read_bytes
from vrptw_islands.driver.inputs.workbooks.sheets import is_workbook, read_sheets
from vrptw_islands.islands.model.errors import InputError

REPLANNING_FORMAT = 1
RECORD_SHEET = "Record"
CELL_MARK = "|"  # around each piece of the record in a workbook, whose cells lose the blanks at their ends


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)


class TimedCall(_Part):
    id: str | None  # None at an open end. For a collection, the order that it is for
    role: Literal["stop", "collect", "pass"] = "stop"
    arrival: float
    start: float
    departure: float
    breaks: tuple[tuple[float, float], ...] = ()
    status: Literal["done", "open"] | None = None


TimedPlan = dict[str, list[TimedCall]]  # by vehicle, from its start to its end


class Step(_Part):
    """One replanning: the plan that it began with, and the events."""

    plan: TimedPlan
    now: float | None = None
    late: dict[str, float] = {}
    broken: tuple[str, ...] = ()
    cancelled: tuple[str, ...] = ()


class Record(_Part):
    format_version: int = REPLANNING_FORMAT
    steps: list[Step]
    added: list[AddedOrders] = []
    plan: TimedPlan  # the result


class _Version(BaseModel):
    format_version: int


class _Versioned(BaseModel):
    replanning: _Version | None = None


class _Holder(BaseModel):
    replanning: Record | None = None


def record_in(path: Path, encoding: str | None = None) -> Record | None:
    """Of a .json or an .xlsx file of ours."""
    if is_workbook(data := read_bytes(path)):
        cells = [str(row.cell(0)) for row in read_sheets(path, data).get(RECORD_SHEET, [])]
        pieces = [cell[1:-1] for cell in cells if cell.startswith(CELL_MARK)]
        text = '{"replanning":' + "".join(pieces) + "}" if pieces else ""
    else:
        text = decode(path, data, encoding).text
    if not text.lstrip().startswith("{") or '"replanning"' not in text:
        return None
    try:
        stored = _Versioned.model_validate_json(text).replanning
        if stored is not None and stored.format_version > REPLANNING_FORMAT:
            raise InputError(f"{path}: replanning version {stored.format_version} is from a newer release: upgrade")
        return _Holder.model_validate_json(text).replanning
    except ValidationError as error:
        fault = error.errors()[0]
        cause = f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}"
        raise InputError(f"{path}: its record of the day so far is damaged ({cause})") from None
