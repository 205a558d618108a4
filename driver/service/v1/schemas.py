"""What our own API takes and gives."""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StrictInt, create_model

from vrptw_islands.driver.inputs.options import DECLARATIONS
from vrptw_islands.driver.inputs.problem_json.form import Id, Loads, Number
from vrptw_islands.driver.inputs.readings import Edit, TableCells, TableReading
from vrptw_islands.driver.outputs.wording import counted, listed
from vrptw_islands.driver.service.refusals import Failure
from vrptw_islands.islands.model.problem import Objective
from vrptw_islands.islands.model.spelling import Spelling

KEY_PATTERN = "^[0-9a-f]{16}$"

Key = Annotated[str, Field(pattern=KEY_PATTERN)]
Name = Annotated[str, Field(max_length=200)]
Seconds = Annotated[Number, Field(gt=0)]
Routes = list[list[Id]] | dict[str, list[Id]]
Format = Literal["json", "xlsx", "html", "zip", "csv", "geojson", "png", "svg", "vroom.json", "sol"]
Status = Literal["queued", "running", "done", "stopped", "interrupted", "failed"]

FILE_ROLES = tuple(name for name, each in DECLARATIONS.items() if each.typed is Path)
_WIDER_TYPES: dict[str, Any] = {
    "capacity": Loads,
    "columns": dict[str, str | None],
    "reload": bool | float | str,
    "balance_slack": float | str,
    "depot": Id,
}


class _Asked(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


def _read_choices() -> Any:
    """The keywords of `read`, but for those that name a file or a URL."""
    fields: dict[str, Any] = {}
    for name, each in DECLARATIONS.items():
        if name not in (*FILE_ROLES, "roads"):
            typed = _WIDER_TYPES.get(name, float | str if each.is_length else each.typed)
            fields[name] = typed | None, Field(default=None, description=each.help)
    fields["edits"] = list[Edit] | None, Field(default=None, description="Cells to read in place of the files' own.")
    return create_model("ReadChoices", __base__=_Asked, **fields)


ReadChoices = _read_choices()


def given_in(choices: Any) -> dict[str, Any]:
    return {name: value for name, value in choices if value is not None}


class Reading(BaseModel):
    """What each column was taken for, and what was assumed."""

    summary: str = ""
    tables: list[TableReading] = []
    notes: list[str] = []
    warnings: list[str] = []


class Unreadable(Failure):
    reading: Reading | None = Field(default=None, description="The tables that were matched until the fault.")


class Place(BaseModel):
    source: str
    row: int


class TrialReading(Reading):
    cells: list[TableCells] = Field(default=[], description="Of each table, before any edit.")
    error: str | None = None
    faulty_row: Place | None = None

    def without_trial(self) -> Reading:
        return Reading(**{name: getattr(self, name) for name in Reading.model_fields})


class ProblemInfo(BaseModel):
    id: Key
    created: datetime
    name: str
    customers: int
    files: dict[str, str] = Field(description="The name of each, by its role.")
    options: ReadChoices  # type: ignore[valid-type]
    spelling: Spelling = Field(default="keywords", description="How its messages name an option.")
    reading: Reading


class Effort(_Asked):
    name: Name | None = None
    time_limit: Seconds | None = Field(default=None, description="Default: until it has converged, or 60 s.")
    patience: Seconds | None = None
    objective: Objective | None = None
    seed: Annotated[StrictInt, Field(ge=0, lt=2**53)] | None = None
    islands: Annotated[StrictInt, Field(ge=1)] | None = Field(default=None, description="At most the workers.")

    def choices(self) -> dict[str, Any]:
        return self.model_dump(include=Effort.model_fields.keys() - {"name"}, exclude_none=True)


class NewPlan(Effort):
    problem: Key
    initial: Key | Routes | None = Field(default=None, description="A stored plan, or routes of ids, to start from.")


class NewCheck(_Asked):
    problem: Key
    routes: Routes = Field(description="Ids of stops, as a list of routes or by vehicle.")
    name: Name | None = None


class NewMove(_Asked):
    stop: Id
    to: Id = Field(description="A vehicle, or its driver.")
    before: Id | None = Field(default=None, description="An order on that vehicle. Default: the best place.")
    after: Id | None = Field(default=None, description="In place of `before`.")
    keep: bool = Field(default=True, description="Whether the result is stored, as a new plan.")
    name: Name | None = None


class NewReplan(Effort):
    now: Number | str | None = None
    late: dict[str, Number | str] = Field(default={}, description="Minutes, by vehicle.")
    broken: list[Id] = []
    cancel: list[Id] = []
    add: list[dict[str, Number | Id | None]] = Field(default=[], description="More orders, as rows of a table.")
    move_cost: Annotated[Number, Field(ge=0)] | None = Field(default=None, description="0 plans all afresh but pins.")

    def in_words(self) -> str:
        events = [
            *(f"{vehicle} is late" for vehicle in self.late),
            *(f"{vehicle} is out" for vehicle in self.broken),
            *(f"{order} is cancelled" for order in self.cancel),
            *([counted(len(self.add), "new order")] if self.add else []),
        ]
        what = "Solved again" if self.move_cost == 0 else "Replanned"
        return what + (f" at {self.now}" if self.now is not None else "") + (f": {listed(events)}" if events else "")


class Pins(_Asked):
    """What a replanning has to keep. A move by hand is free of them."""

    stops: list[Id] = Field(default=[], description="Orders that keep their vehicles.")
    routes: list[Id] = Field(default=[], description="Vehicles that keep their stops, in their order, and get no more.")


class NewCopy(_Asked):
    name: Name | None = None


class PlanChange(_Asked):
    name: Name | None = None
    pins: Pins | None = None
    edition: int | None = Field(default=None, description="The last one seen. If it is out of date: 409.")


class Figures(BaseModel):
    vehicles: int
    distance: float | None = Field(description="Null if it uses a closed leg.")
    cost: float | None = None
    unserved: int | None = Field(default=None, description="This and the next are known once the search has ended.")
    verdict: str | None = None


class PlanInfo(BaseModel):
    id: Key
    problem: Key
    parent: Key | None = None
    created: datetime
    name: str
    made_by: Literal["solve", "check", "move", "replan"]
    status: Status
    revision: int = Field(default=0, description="It rises with every change.")
    edition: int = Field(default=0, description="It rises with every change of the name or the pins.")
    pins: Pins = Pins()
    objective: Objective | None = Field(default=None, description="If one was asked for.")
    step: str = Field(default="", description="What was done to its parent, in words.")
    elapsed: float = 0.0
    figures: Figures | None = Field(default=None, description="Of the best plan so far.")
    faults: list[str] = []
    warnings: list[str] = []
    error: str | None = None

    @property
    def is_active(self) -> bool:
        return self.status in ("queued", "running")

    def handed_down(self) -> dict[str, Any]:
        """To a plan that is made of this one."""
        return {"parent": self.id, "pins": self.pins, "objective": self.objective}


class Change(BaseModel):
    id: Id
    old_vehicle: Id | None
    old_time: float | str | None
    new_vehicle: Id | None
    new_time: float | str | None


class MoveInfo(BaseModel):
    answer: str = Field(description="Such as: +4.1 km, +6.20, nobody late.")
    faults: list[str]
    changes: list[Change]
    plan: PlanInfo | None = None


class ComparisonInfo(BaseModel):
    totals: list[dict[str, float | None]]
    is_within_noise: bool
    verdict: str
    changes: list[Change]
