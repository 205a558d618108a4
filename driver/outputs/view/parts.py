"""What the view of a plan holds."""

from pydantic import BaseModel, Field

Point = list[float]
Span = tuple[float, float]  # in percent of the timeline
Fact = tuple[str, str]


class StopView(BaseModel):
    id: str
    customer: str
    address: str
    window: str
    facts: list[Fact] = Field(description="Its loads, and the user's own columns.")
    at: Point | None


class LeftOutView(StopView):
    reason: str


class CallView(StopView):
    order: int
    is_order: bool = Field(description="And no call at a depot or a broken vehicle.")
    is_settled: bool = Field(description="It is done, or the vehicle is on its way there.")
    purpose: str
    time: str = Field(description="When its service begins.")
    late: str
    aboard: str
    faults: list[str]
    stay: tuple[float, float, float] = Field(description="Arrival, start and departure, in percent of the timeline.")
    windows: list[Span]


class RouteView(BaseModel):
    day: str
    hours: float | None
    distance: float | None
    cost: float | None
    fullest: float | None
    breaks: str
    calls: list[CallView]
    faults: list[str]
    span: Span
    rests: list[Span]
    line: str = Field(description="From its first customer to its last, as the points of an SVG polyline.")
    ends: list[str] = Field(description="The legs by the depots.")
    arrows: list[str] = Field(description="A CSS transform for each.")


class VehicleView(BaseModel):
    name: str
    driver: str
    colour: str
    is_broken: bool
    route: RouteView | None


class MapView(BaseModel):
    size: list[float]
    projection: list[float] | None = Field(description="Of degrees: the factors on lon and lat, and what is added.")
    streets: list[str] = Field(description="An SVG path for each rank, the largest first.")
    credit: str
    depots: list[StopView]


class FaultView(BaseModel):
    text: str
    vehicle: str | None
    stop: str | None


class RingView(StopView):
    what: str
    was: str
    now: str


class ChangesView(BaseModel):
    sentences: list[str]
    to_ring: list[RingView]


class PlanView(BaseModel):
    customers: int
    distance: float | None
    cost: float | None = Field(description="Null unless it says more than the distance.")
    distance_unit: str
    has_hours: bool
    now: tuple[float, str] | None = Field(description="Of the last replanning, on the timeline and in words.")
    ticks: list[tuple[float, str]]
    map: MapView | None
    vehicles: list[VehicleView] = Field(description="With those that stay at home, of which a kind shows only a few.")
    left_out: list[LeftOutView]
    faults: list[FaultView]
    summary: list[str]
    changes: ChangesView | None
