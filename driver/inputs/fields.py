"""The fields of the orders and of the fleet, each declared once: what its column may be called, and what it holds."""

from dataclasses import dataclass
from enum import Enum, auto

from vrptw_islands.driver.inputs.cells.kinds import Kind
from vrptw_islands.driver.inputs.cells.ordinals import MOST_WINDOWS

OF_THE_FLEET = "fleet."  # before a field that the orders have too


class Holds(Enum):
    NUMBER = auto()  # its cells help to tell the table's decimal mark
    MONEY = auto()  # a number that may have a currency
    LENGTH = auto()  # of time, such as 90, 1:30 or 1.5 h
    NAMES = auto()  # a list in one cell
    OTHER = auto()  # it has code of its own to read it


@dataclass(frozen=True)
class Field:
    name: str
    holds: Holds
    headers: tuple[str, ...] = ()  # in lower case and without gaps, in tiers from the surest to the loosest
    fitting_cells: tuple[Kind, ...] = ()  # if there are any, a guess with other cells is not taken
    wordings: tuple[str, ...] = ()  # the senses of other headers that it may have: see `Meaning.fits`
    is_carried_along: bool = False  # as text, since no schedule shows it otherwise


def _each(words: str, *forms: str) -> str:
    return " ".join(form.format(word) for word in words.split() for form in forms)


def _window_end(words: str) -> str:
    forms = ("{}", "{}time", "time{}", "tw{}", "window{}", "timewindow{}", "delivery{}", "deliver{}", "{}arrival")
    return _each(words, *forms)


def _shift_end(words: str) -> str:
    return _each(words, "shift{}", "{}time", "tw{}", "vehicle{}", "work{}")


def _limit(words: str) -> str:
    return _each(words, "max{}", "maximum{}", "{}max", "{}limit", "maxroute{}")


def _by_name(*fields: Field) -> dict[str, Field]:
    return {field.name: field for field in fields}


def headers_of(fields: dict[str, Field]) -> dict[str, tuple[str, ...]]:
    return {name: field.headers for name, field in fields.items()}


ORDER_FIELDS = _by_name(
    Field(
        "id",
        Holds.OTHER,
        (
            "id",
            "stopid customerid custid orderid locationid nodeid clientid custno customerno customernumber stopno "
            "stopnumber orderno ordernumber",
            "name customer customername stop stopname client location label node",
            "order no nr number code ref reference index",
        ),
    ),
    Field("x", Holds.NUMBER, ("x", "xcoord xcoordinate coordx xpos posx easting")),
    Field("y", Holds.NUMBER, ("y", "ycoord ycoordinate coordy ypos posy northing")),
    Field("lat", Holds.NUMBER, ("lat latitude",)),
    Field("lon", Holds.NUMBER, ("lon lng long longitude",)),
    Field(
        "demand",
        Holds.NUMBER,
        ("demand demands", "load quantity qty weight volume amount size units pallets parcels packages kg"),
    ),
    Field("ready", Holds.OTHER, ("ready readytime", _window_end("open opens opening earliest early start from"))),
    Field(
        "due",
        Holds.OTHER,
        ("due duedate duetime", _window_end("close closes closing latest late end to until by deadline")),
    ),
    Field("window", Holds.OTHER, ("window timewindow tw deliverywindow timeslot slot",)),
    *(
        Field(f"{name}{number}", Holds.OTHER)
        for number in range(2, MOST_WINDOWS + 1)
        for name in ("ready", "due", "window")
    ),
    Field("date", Holds.OTHER),
    Field(
        "service",
        Holds.LENGTH,
        (
            "service servicetime serviceduration",
            "duration stoptime stopduration dwell dwelltime unloading unloadingtime unloadtime",
        ),
    ),
    Field("is_depot", Holds.OTHER),
    Field(
        "pickup",
        Holds.NUMBER,
        ("pickup pickups", "returns backhaul collect pickupquantity pickupqty pickupamount pickupload"),
        fitting_cells=(Kind.NUMBER,),
    ),
    Field(
        "shipment",
        Holds.OTHER,
        ("shipment shipmentid", "shipmentno shipmentnumber pair pairid request requestid"),
        is_carried_along=True,
    ),
    Field("type", Holds.OTHER, is_carried_along=True),
    Field(
        "skills",
        Holds.NAMES,
        ("skills skill requiredskills requiredskill skillsrequired",),
        fitting_cells=(Kind.TEXT, Kind.MIXED, Kind.NUMBER, Kind.NUMBER_SPAN),
        is_carried_along=True,
    ),
    Field(
        "release",
        Holds.OTHER,
        ("release releasetime", "releasedate released releasedat goodsready readyatdepot"),
        fitting_cells=(Kind.NUMBER, Kind.CLOCK),
    ),
    Field(
        "priority",
        Holds.OTHER,
        ("priority", "prio prioritat priorität priorite priorité prioridad priorytet prioriteit"),
        fitting_cells=(Kind.NUMBER,),
        is_carried_along=True,
    ),
    Field("prize", Holds.MONEY, ("prize", "reward"), fitting_cells=(Kind.NUMBER, Kind.MONEY), is_carried_along=True),
)

_AMOUNTS, _LENGTHS = (Kind.NUMBER,), (Kind.NUMBER, Kind.LENGTH, Kind.CLOCK)
_COSTS = (Kind.NUMBER, Kind.MONEY)
_MOMENTS, _SPANS = (Kind.CLOCK,), (Kind.SPAN,)
_NAMES = (Kind.TEXT, Kind.MIXED, Kind.NUMBER)
_LABEL = "?id|name|number"

# One that holds a number, a length or names becomes the field of `Vehicle` that has its name.
FLEET_FIELDS = _by_name(
    Field(
        "id",
        Holds.OTHER,
        (
            "id vehicleid",
            "vehicle name vehiclename vehicleno vehiclenumber plate registration fahrzeug kennzeichen vehicule "
            "véhicule vehiculo vehículo pojazd voertuig",
            "truck van driver",
            "type vehicletype kind typ tipo",
        ),
        _NAMES,
        (f"vehicle {_LABEL}", f"plate {_LABEL}"),
    ),
    Field(
        "count",
        Holds.NUMBER,
        ("count", "number quantity qty available numavailable vehicles fleetsize anzahl nombre cantidad liczba aantal"),
        _AMOUNTS,
        ("count ?vehicles|available", "vehicles ?number|name|available", "number available"),
    ),
    Field("is_available", Holds.OTHER, ("isavailable",), _NAMES, ("available|unavailable|status ?flag|date|unknown",)),
    Field(
        "capacity",
        Holds.NUMBER,
        (
            "capacity vehiclecapacity",
            "cap maxload loadcapacity maxcapacity payload kapazitat kapazität nutzlast capacite capacité capacidad "
            "pojemnosc pojemność ladownosc ładowność capaciteit",
        ),
        _AMOUNTS,
        ("capacity ?load|count|number|limit|unknown", "limit load|count ?number", "load"),
    ),
    Field(
        "start",
        Holds.OTHER,
        ("start", _each("depot location id at", "start{}") + " depot depotid assigneddepot homedepot base origin from"),
        _NAMES,
        (f"start|depot ?place {_LABEL}",),
    ),
    Field(
        "end",
        Holds.OTHER,
        ("end", _each("depot location id at", "end{}") + " destination finish to"),
        _NAMES,
        (f"end ?depot|place {_LABEL}",),
    ),
    *(
        Field(f"{end}_{axis}", Holds.OTHER, (), _AMOUNTS, (f"{axis} {senses} ?place|depot",))
        for end, senses in (("start", "?start"), ("end", "end"))
        for axis in ("lat", "lon", "x", "y")
    ),
    Field(
        "ready",
        Holds.OTHER,
        ("ready", _shift_end("start begin from") + " earliest availablefrom readytime"),
        _MOMENTS,
        ("start ?shift|time|window|available|date|driver",),
    ),
    Field(
        "due",
        Holds.OTHER,
        ("due", _shift_end("end to") + " latest availableuntil duetime"),
        _MOMENTS,
        ("end ?shift|time|window|available|date|driver",),
    ),
    Field(
        "window",
        Holds.OTHER,
        ("shift window timewindow workinghours schicht",),
        _SPANS,
        ("shift|time|window|available ?driver",),
    ),
    Field(
        "max_duration",
        Holds.LENGTH,
        (_limit("duration"), _limit("time hours workingtime workinghours shift") + " shiftlength shiftduration"),
        _LENGTHS,
        ("limit time|duration|shift ?date|driver", "shift duration ?time"),
    ),
    Field(
        "max_driving",
        Holds.LENGTH,
        (_limit("driving"), _limit("drivingtime drivetime traveltime")),
        _LENGTHS,
        ("limit driving ?time|duration|date|shift",),
    ),
    Field(
        "max_distance",
        Holds.NUMBER,
        (_limit("distance"), _limit("km miles") + " range reichweite"),
        _AMOUNTS,
        ("limit distance ?driving|date|shift",),
    ),
    Field(
        "max_stops",
        Holds.NUMBER,
        (_limit("stops"), _limit("orders tasks jobs customers visits deliveries")),
        _AMOUNTS,
        ("limit stops ?number|count|date|shift",),
    ),
    Field(
        "fixed_cost",
        Holds.MONEY,
        ("fixedcost fixedcosts", "fixed costperday dailycost fixkosten"),
        _COSTS,
        ("cost fixed|date|vehicle|shift",),
    ),
    Field(
        "distance_cost",
        Holds.MONEY,
        ("distancecost", "costperkm perkm kmcost costperdistance unitdistancecost costpermile"),
        _COSTS,
        ("cost distance ?fuel|driving",),
    ),
    Field(
        "time_cost",
        Holds.MONEY,
        ("timecost", "costperhour perhour hourlycost hourlyrate wage"),
        _COSTS,
        ("cost time ?driver|shift",),
    ),
    Field(
        "speed",
        Holds.NUMBER,
        ("speed", "speedkmh speedkph speedmph averagespeed avgspeed geschwindigkeit vitesse velocidad snelheid"),
        _AMOUNTS,
        ("speed ?distance|time|driving",),
    ),
    # A column that is called just that is the id, where the vehicles have no other.
    Field("driver", Holds.OTHER, (), _NAMES, (f"driver {_LABEL}",)),
    Field("profile", Holds.OTHER, ("profile",)),
    Field("skills", Holds.NAMES, ("skills skill", "capabilities equipment features"), _NAMES, ("skill ?driver",)),
    Field(
        "break",
        Holds.OTHER,
        ("break", "breakduration breaklength breaktime lunch lunchbreak pause"),
        (Kind.NUMBER, Kind.LENGTH),
        ("break ?duration|time|driver",),
    ),
    Field("break_window", Holds.OTHER, ("breakwindow", "lunchwindow breaktimewindow"), _SPANS, ("break ?window|time",)),
    Field(
        "break_start",
        Holds.OTHER,
        ("breakstart", "breakfrom breakearliest lunchstart"),
        _MOMENTS,
        ("break start ?window|time",),
    ),
    Field(
        "break_end", Holds.OTHER, ("breakend", "breakto breaklatest lunchend"), _MOMENTS, ("break end ?window|time",)
    ),
    Field("break_after", Holds.LENGTH, ("breakafter", "lunchafter maxtimewithoutbreak maxworkwithoutbreak")),
    Field("reload", Holds.OTHER, ("reload", "reloads reloadtime canreload multitrip")),
)
