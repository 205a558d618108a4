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
    help: str  # for the template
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
        "The order's number or name, which no other row has. Call the depot's row Depot.",
        (
            "id",
            "stopid customerid custid orderid locationid nodeid clientid custno customerno customernumber stopno "
            "stopnumber orderno ordernumber",
            "name customer customername stop stopname client location label node",
            "order no nr number code ref reference index",
        ),
    ),
    Field(
        "x",
        Holds.NUMBER,
        "With y, a position on a plane, in place of lat and lon.",
        ("x", "xcoord xcoordinate coordx xpos posx easting"),
    ),
    Field("y", Holds.NUMBER, "With x, a position on a plane.", ("y", "ycoord ycoordinate coordy ypos posy northing")),
    Field("lat", Holds.NUMBER, "The latitude, in degrees, such as 52.0907.", ("lat latitude",)),
    Field("lon", Holds.NUMBER, "The longitude, in degrees, such as 5.1214.", ("lon lng long longitude",)),
    Field(
        "demand",
        Holds.NUMBER,
        "What is delivered. For several loads, give each a column of the same name here and in the fleet.",
        ("demand demands", "load quantity qty weight volume amount size units pallets parcels packages kg"),
    ),
    Field(
        "ready",
        Holds.OTHER,
        "When service may begin at the earliest, such as 08:00. For a depot, when it opens.",
        ("ready readytime", _window_end("open opens opening earliest early start from")),
    ),
    Field(
        "due",
        Holds.OTHER,
        "When service must begin at the latest. For a depot, when it closes.",
        ("due duedate duetime", _window_end("close closes closing latest late end to until by deadline")),
    ),
    Field(
        "window",
        Holds.OTHER,
        "Both of those in one cell, such as 08:00-10:00. Commas part several windows.",
        ("window timewindow tw deliverywindow timeslot slot",),
    ),
    *(
        Field(f"{name}{number}", Holds.OTHER, f"As {name}, for window {number} of a stop that has several.")
        for number in range(2, MOST_WINDOWS + 1)
        for name in ("ready", "due", "window")
    ),
    Field("date", Holds.OTHER, "The day of the row's window. It counts only if it is chosen with --column."),
    Field(
        "service",
        Holds.LENGTH,
        "How long the stop takes, in minutes.",
        (
            "service servicetime serviceduration",
            "duration stoptime stopduration dwell dwelltime unloading unloadingtime unloadtime",
        ),
    ),
    Field("is_depot", Holds.OTHER, "Yes, for each row that is a depot."),
    Field(
        "pickup",
        Holds.NUMBER,
        "What is collected here, and brought to the depot.",
        ("pickup pickups", "returns backhaul collect pickupquantity pickupqty pickupamount pickupload"),
        fitting_cells=(Kind.NUMBER,),
    ),
    Field(
        "shipment",
        Holds.OTHER,
        "A name that a pickup shares with its delivery. One vehicle serves both.",
        ("shipment shipmentid", "shipmentno shipmentnumber pair pairid request requestid"),
        is_carried_along=True,
    ),
    Field(
        "type",
        Holds.OTHER,
        "Pickup or delivery. A pickup that is in no shipment goes to the depot.",
        is_carried_along=True,
    ),
    Field(
        "skills",
        Holds.NAMES,
        "What the vehicle must have, such as chilled. Commas part several.",
        ("skills skill requiredskills requiredskill skillsrequired",),
        fitting_cells=(Kind.TEXT, Kind.MIXED, Kind.NUMBER, Kind.NUMBER_SPAN),
        is_carried_along=True,
    ),
    Field(
        "release",
        Holds.OTHER,
        "When the goods can leave the depot.",
        ("release releasetime", "releasedate released releasedat goodsready readyatdepot"),
        fitting_cells=(Kind.NUMBER, Kind.CLOCK),
    ),
    Field(
        "priority",
        Holds.OTHER,
        "With --allow-unserved, how much it matters: a whole number, or low, medium, high or urgent.",
        ("priority", "prio prioritat priorität priorite priorité prioridad priorytet prioriteit"),
        fitting_cells=(Kind.NUMBER,),
        is_carried_along=True,
    ),
    Field(
        "prize",
        Holds.MONEY,
        "With --allow-unserved, what it costs to leave it out.",
        ("prize", "reward"),
        fitting_cells=(Kind.NUMBER, Kind.MONEY),
        is_carried_along=True,
    ),
    Field(
        "late_cost",
        Holds.MONEY,
        "What each minute costs by which service begins after the last window. With a max_late, blank is 1.",
        ("latecost", "latenesscost latecostperminute latecostpermin latepenalty latenesspenalty"),
        fitting_cells=(Kind.NUMBER, Kind.MONEY),
    ),
    Field(
        "max_late",
        Holds.LENGTH,
        "The most minutes by which service may begin after the last window. With a late_cost, blank is no limit.",
        ("maxlate", "maxlateness maximumlateness maxdelay maxminuteslate"),
        fitting_cells=(Kind.NUMBER, Kind.LENGTH, Kind.CLOCK),
    ),
    Field(
        "pin",
        Holds.NAMES,
        "The only vehicles that may serve it: their ids, the ids of their rows, or their drivers. Commas part several.",
        ("pin", "pinned pinnedto pinto"),
        is_carried_along=True,
    ),
    Field(
        "prefer",
        Holds.NAMES,
        "As pin, but any other vehicle may serve it for --move-cost.",
        ("prefer", "prefers preferred preferredvehicle preferreddriver"),
        is_carried_along=True,
    ),
    Field(
        "position",
        Holds.OTHER,
        "First or last: it comes before, or after, all stops of its route that are not so marked.",
        ("position",),
        is_carried_along=True,
    ),
    Field(
        "together",
        Holds.OTHER,
        "A name for a group. Its stops share a vehicle, and are served or left out together.",
        ("together", "samevehicle keeptogether"),
        is_carried_along=True,
    ),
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
        "The vehicle's name, which no other row has.",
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
        "How many such vehicles there are. Blank is one.",
        ("count", "number quantity qty available numavailable vehicles fleetsize anzahl nombre cantidad liczba aantal"),
        _AMOUNTS,
        ("count ?vehicles|available", "vehicles ?number|name|available", "number available"),
    ),
    Field(
        "is_available",
        Holds.OTHER,
        "No, for a vehicle that cannot be used today.",
        ("isavailable",),
        _NAMES,
        ("available|unavailable|status ?flag|date|unknown",),
    ),
    Field(
        "capacity",
        Holds.NUMBER,
        "How much demand it holds. For several loads, name a column after each.",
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
        "The id of the depot that it leaves from, a position, or none.",
        ("start", _each("depot location id at", "start{}") + " depot depotid assigneddepot homedepot base origin from"),
        _NAMES,
        (f"start|depot ?place {_LABEL}",),
    ),
    Field(
        "end",
        Holds.OTHER,
        "The same for where it ends. Blank is its start.",
        ("end", _each("depot location id at", "end{}") + " destination finish to"),
        _NAMES,
        (f"end ?depot|place {_LABEL}",),
    ),
    *(
        Field(
            f"{end}_{axis}",
            Holds.OTHER,
            f"The {axis} of its {end}, if that is no row of the orders.",
            (),
            _AMOUNTS,
            (f"{axis} {senses} ?place|depot",),
        )
        for end, senses in (("start", "?start|current"), ("end", "end"))
        for axis in ("lat", "lon", "x", "y")
    ),
    Field(
        "ready",
        Holds.OTHER,
        "When its shift begins.",
        ("ready", _shift_end("start begin from") + " earliest availablefrom readytime"),
        _MOMENTS,
        ("start ?shift|time|window|available|date|driver",),
    ),
    Field(
        "due",
        Holds.OTHER,
        "When its shift ends.",
        ("due", _shift_end("end to") + " latest availableuntil duetime"),
        _MOMENTS,
        ("end ?shift|time|window|available|date|driver",),
    ),
    Field(
        "window",
        Holds.OTHER,
        "Both of those in one cell, such as 07:00-16:00.",
        ("shift window timewindow workinghours schicht",),
        _SPANS,
        ("shift|time|window|available ?driver",),
    ),
    Field(
        "max_duration",
        Holds.LENGTH,
        "Its longest day, with waiting and the break, such as 9 h.",
        (_limit("duration"), _limit("time hours workingtime workinghours shift") + " shiftlength shiftduration"),
        _LENGTHS,
        ("limit time|duration|shift ?date|driver", "shift duration ?time"),
    ),
    Field(
        "max_driving",
        Holds.LENGTH,
        "The most time that it may drive in a day.",
        (_limit("driving"), _limit("drivingtime drivetime traveltime")),
        _LENGTHS,
        ("limit driving ?time|duration|date|shift",),
    ),
    Field(
        "max_distance",
        Holds.NUMBER,
        "The most km in a day.",
        (_limit("distance"), _limit("km miles") + " range reichweite"),
        _AMOUNTS,
        ("limit distance ?driving|duration|date|shift",),
    ),
    Field(
        "max_stops",
        Holds.NUMBER,
        "The most stops in a day.",
        (_limit("stops"), _limit("orders tasks jobs customers visits deliveries")),
        _AMOUNTS,
        ("limit stops ?number|count|date|shift",),
    ),
    Field(
        "fixed_cost",
        Holds.MONEY,
        "What it costs to use it at all.",
        ("fixedcost fixedcosts", "fixed costperday dailycost fixkosten"),
        _COSTS,
        ("cost fixed|date|vehicle|shift",),
    ),
    Field(
        "distance_cost",
        Holds.MONEY,
        "What a km costs. Blank is 1.",
        ("distancecost", "costperkm perkm kmcost costperdistance unitdistancecost costpermile"),
        _COSTS,
        ("cost distance ?fuel|driving",),
    ),
    Field(
        "time_cost",
        Holds.MONEY,
        "What an hour of its day costs.",
        ("timecost", "costperhour perhour hourlycost hourlyrate wage"),
        _COSTS,
        ("cost time ?driver|shift",),
    ),
    Field(
        "speed",
        Holds.NUMBER,
        "Its average speed, in km/h.",
        ("speed", "speedkmh speedkph speedmph averagespeed avgspeed geschwindigkeit vitesse velocidad snelheid"),
        _AMOUNTS,
        ("speed ?distance|time|driving",),
    ),
    # A column that is called just that is the id, where the vehicles have no other.
    Field(
        "driver",
        Holds.OTHER,
        "The name on its sheet, which also stands for it in a plan.",
        (),
        _NAMES,
        (f"driver {_LABEL}",),
    ),
    Field("profile", Holds.OTHER, "With --roads: car, truck, bicycle or foot.", ("profile",)),
    Field(
        "skills",
        Holds.NAMES,
        "What it has, such as chilled. Commas part several.",
        ("skills skill", "capabilities equipment features"),
        _NAMES,
        ("skill ?driver",),
    ),
    Field(
        "break",
        Holds.OTHER,
        "How long the driver's break is, in minutes.",
        ("break", "breakduration breaklength breaktime lunch lunchbreak pause"),
        (Kind.NUMBER, Kind.LENGTH),
        ("break ?duration|time|driver",),
    ),
    Field(
        "break_window",
        Holds.OTHER,
        "When the break may begin, such as 11:30-13:30.",
        ("breakwindow", "lunchwindow breaktimewindow"),
        _SPANS,
        ("break ?window|time",),
    ),
    Field(
        "break_start",
        Holds.OTHER,
        "With break_end, the same in two columns.",
        ("breakstart", "breakfrom breakearliest lunchstart"),
        _MOMENTS,
        ("break start ?window|time",),
    ),
    Field(
        "break_end",
        Holds.OTHER,
        "The latest time at which the break may begin. With no break column, when it ends.",
        ("breakend", "breakto breaklatest lunchend"),
        _MOMENTS,
        ("break end ?window|time",),
    ),
    Field(
        "break_after",
        Holds.LENGTH,
        "With a break_window, a longer day must have its break, and blank is 6 h. Else, the most work between breaks.",
        ("breakafter", "lunchafter maxtimewithoutbreak maxworkwithoutbreak"),
    ),
    Field(
        "break_after_driving",
        Holds.LENGTH,
        "The most driving between two breaks, such as 4.5 h.",
        ("breakafterdriving", "maxdrivingwithoutbreak maxcontinuousdriving"),
    ),
    Field(
        "overtime_after",
        Holds.LENGTH,
        "With overtime_cost, how long a day may be before overtime begins, such as 8 h.",
        ("overtimeafter", "overtimefrom"),
    ),
    Field(
        "overtime_cost",
        Holds.MONEY,
        "What each hour of overtime costs, on top of time_cost.",
        ("overtimecost", "overtimecostperhour overtimesurcharge"),
    ),
    Field(
        "reload",
        Holds.OTHER,
        "Yes, or how long it takes, if it may come back for more.",
        ("reload", "reloads reloadtime canreload multitrip"),
    ),
)
