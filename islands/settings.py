"""Every value that steers a run. The defaults are the `auto` preset."""

import copy
import math
import secrets
from collections.abc import Mapping
from datetime import timedelta
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    InstanceOf,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from vrptw_islands.islands.kernels.classic.ejection import MAX_EJECTIONS
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Objective as Objective
from vrptw_islands.schemes import SCHEMES, Scheme

Preset = Literal["auto", "paper"]

Count = Annotated[int, Field(ge=1, le=10**9)]
CountOrZero = Annotated[int, Field(ge=0, le=10**9)]
Share = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0, le=1e9)]
Weight = Annotated[float, Field(ge=0, le=1e9)]

DEFAULT_TIME_LIMIT = 60.0
_PATIENCES_A_RUN = 2.5
_UNITS = {"s": 1, "m": 60, "h": 3600}


class _Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Neighbours(_Section):
    count: Annotated[int, Field(ge=1, le=1000)] = 40
    window_aware: bool = True


class Fleet(_Section):
    time_share: Share = 0.45
    patience: Share = 0.12
    later_share: Annotated[float, Field(ge=0, le=0.9)] = 0.1
    absence_search: bool = True
    neighbours: Count = 25
    max_ejections: Annotated[int, Field(ge=1, le=MAX_EJECTIONS)] | None = None
    enumeration_work: Count = 100_000
    perturbation_moves: CountOrZero = 1000
    perturbation_growth: Positive | None = 1.0
    distance_weight: Weight = 0.03


class Population(_Section):
    size: Annotated[int, Field(ge=2, le=10_000)] | None = None
    time_share: Share = 0.7
    fill_moves: CountOrZero = 200


class Breeding(_Section):
    children: Count = 20
    single_probability: Share = 0.5
    neighbours: Count = 15
    load_weight: Positive = 2.0
    warp_weight: Positive = 2.0
    distance_weight: Weight = 1.0
    mutation_moves: CountOrZero = 0
    give_up_margin: Weight | None = 1.0
    repair_cost: Weight = 0.03


class Ruin(_Section):
    neighbours: Count = 18
    mean_removed: Annotated[float, Field(ge=1, le=1000)] = 10.0
    max_string: Annotated[float, Field(ge=1, le=1000)] = 7.0
    split_probability: Share = 0.5
    split_growth: Share = 0.5
    swap_probability: Share = 0.2
    passing_routes: CountOrZero = 8
    passing_detour: Weight = 1.0
    blink_probability: Annotated[float, Field(ge=0, le=0.5)] = 0.01


class Annealing(_Section):
    start_temperature: Positive = 2.5
    end_temperature: Positive = 0.14
    reheat: Share = 0.45
    start_load_price: Positive = 1.1
    end_load_price: Positive = 4.0
    crossings: CountOrZero = 2
    depth: Positive = 60.0
    trunk_share: Share = 0.98
    part_size: Count = 120


class Moves(_Section):
    vehicle_change: Share = 0.25
    whole_routes: Share = 0.05
    new_route: Share = 0.05
    reload_change: Share = 0.2
    unpaid_insertion: Share = 0.15
    recalled_prizes: Annotated[float, Field(ge=1, le=30)] = 12.0


class Cooperation(_Section):
    pool_share: Annotated[float, Field(gt=0, lt=1)] = 0.1
    best_count: Count | None = None


class Settings(_Section):
    """docs/settings.md says what each value means."""

    preset: Preset = "auto"
    objective: Objective = "vehicles"
    time_limit: Positive | None = None
    generations: Count | None = None
    patience: Positive | None = None
    nominal_time: Positive | None = None
    islands: Annotated[int, Field(ge=1, le=10_000)] | None = None
    own_scheme: Annotated[InstanceOf[Scheme] | None, Field(exclude=True, repr=False)] = None  # given as `scheme`
    # What `auto` has yet to choose, from the problem. Until then these hold the preset's values.
    left_open: Annotated[frozenset[str], Field(exclude=True, repr=False)] = frozenset()
    scheme: str = "r-eax"
    interval: Count = 5
    seed: Annotated[int, Field(ge=0, lt=2**63, default_factory=lambda: secrets.randbelow(10**6))]

    neighbours: Neighbours = Neighbours()
    fleet: Fleet = Fleet()
    population: Population = Population()
    breeding: Breeding = Breeding()
    ruin: Ruin = Ruin()
    annealing: Annealing = Annealing()
    moves: Moves = Moves()
    cooperation: Cooperation = Cooperation()

    @property
    def is_repeatable(self) -> bool:
        return self.time_limit is None

    @property
    def likely_seconds(self) -> float:
        """How long the run is likely to last, if time ends it."""
        return min(self.time_limit or math.inf, _PATIENCES_A_RUN * (self.patience or math.inf))

    def as_choices(self) -> dict[str, Any]:
        """What `of` makes the same settings from."""
        choices = self.model_dump() | {"scheme": self.own_scheme or self.scheme}
        return {key: value for key, value in choices.items() if key not in self.left_open}

    def with_objective(self, default: Objective) -> Self:
        """Unless the user has chosen one."""
        if "objective" not in self.left_open:
            return self
        return self.model_copy(update={"objective": default, "left_open": self.left_open - {"objective"}})

    def new_scheme(self) -> Scheme:
        return SCHEMES[self.scheme]() if self.own_scheme is None else copy.deepcopy(self.own_scheme)

    @field_validator("time_limit", "patience", "nominal_time", mode="before")
    @classmethod
    def _seconds(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value.total_seconds() if isinstance(value, timedelta) else value
        text = value.strip().lower()
        try:
            return float(text[:-1]) * _UNITS[text[-1]] if text[-1:] in _UNITS else float(text)
        except ValueError:
            raise ValueError("expected seconds, or a time such as 90s, 5m or 11h") from None

    @field_validator("scheme", mode="before")
    @classmethod
    def _known_scheme(cls, name: Any, given: ValidationInfo) -> str:
        if not isinstance(name, str):
            raise ValueError("expected a name, or an object of a subclass of vi.Scheme")
        if name not in SCHEMES and given.data.get("own_scheme") is None:
            raise ValueError(f"expected one of auto, {', '.join(SCHEMES)}")
        return name

    @model_validator(mode="before")
    @classmethod
    def _from_preset(cls, values: Any) -> Any:
        values, left_open = dict(values), set()
        if values.get("scheme", "auto") == "auto":
            values.pop("scheme", None)
            left_open = {"scheme", "interval"} - values.keys()
        left_open |= {"objective"} - values.keys()
        values = merge(_PAPER if values.get("preset") == "paper" else {}, values)
        if values.get("time_limit") is None and values.get("generations") is None:
            values["time_limit"] = DEFAULT_TIME_LIMIT
            left_open |= {"patience"} if values.get("patience") is None else set()
        values["left_open"] = left_open
        if isinstance(own := values.get("scheme"), type) and issubclass(own, Scheme):
            own = own()
        if isinstance(own, Scheme):
            values |= {"scheme": own.name, "own_scheme": own}
        return values

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise SettingError(error) from None


class SettingError(InputError):
    """`key` is the path to the first wrong value, such as ("population", "size")."""

    def __init__(self, error: ValidationError) -> None:
        fault = error.errors()[0]
        self.key = tuple(map(str, fault["loc"]))
        cause = fault["msg"].removeprefix("Value error, ").replace("Input should", "it must")
        cause = "there is no such setting" if fault["type"] == "extra_forbidden" else f"{cause}, not {fault['input']!r}"
        super().__init__(f"{'.'.join(self.key)}: {cause}")


def merge(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        both_sections = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = merge(base[key], value) if both_sections else value
    return merged


# The paper gives its three stages 10, 60 and 660 minutes.
_PAPER: dict[str, Any] = {
    "scheme": "ring",
    "interval": 20,
    "neighbours": {"count": 50, "window_aware": False},
    "fleet": {
        "time_share": 10 / 730,
        "patience": 1.0,
        "later_share": 0.0,
        "absence_search": False,
        "neighbours": 50,
        "perturbation_growth": None,
        "distance_weight": 0.0,
    },
    "population": {"size": 100, "time_share": 60 / 730},
    "breeding": {
        "children": 20,
        "single_probability": 0.5,
        "neighbours": 50,
        "load_weight": 1.0,
        "warp_weight": 1.0,
        "distance_weight": 0.0,
        "mutation_moves": 300,
        "give_up_margin": None,
        "repair_cost": 0.0,
    },
}
