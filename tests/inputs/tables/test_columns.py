"""Which column is taken for what, and what is said of the others."""

import math

import pytest

import vrptw_islands as vi
from tests.inputs.tables.conftest import warnings_of, windows_of

OPENS, CLOSES = ("08:00", "09:00", "13:00"), ("18:00", "10:00", "15:00")
SPANS = tuple(map("-".join, zip(OPENS, CLOSES, strict=True)))
WINDOWS = [(480, 1080), (540, 600), (780, 900)]


@pytest.mark.parametrize(
    "header",
    [
        "stop_name,dest_lat,dest_lng,gross_weight_kg,order_start_time,order_end_time,TW_service_time",
        "customerName,geoLatitude,geoLongitude,packageWeight,earliestArrivalTime,latestArrivalTime,unloadMinutes",
        "Kunde,Breitengrad,Längengrad,Gesamtgewicht,Zeitfenster von,Zeitfenster bis,Servicezeit",
        "Kundennummer,Breite,Laenge,Menge,Frühestens,Spätestens,Standzeit (min)",
        "Nom du client,Latitude,Longitude,Poids (kg),Heure au plus tôt,Heure au plus tard,Durée de service",
        "Nombre,Latitud,Longitud,Peso,Hora de inicio,Hora de fin,Tiempo de servicio",
        "Nazwa,Szerokość geograficzna,Długość geograficzna,Waga,Od,Do,Czas obsługi",
        "Klant,Breedtegraad,Lengtegraad,Gewicht,Begintijd,Eindtijd,Lostijd",
    ],
)
def test_a_header_is_known_by_its_words(saved, header):
    rows = "Yard,48.2,11.5,0,08:00,18:00,0\nBaker,48.3,11.6,40,09:00,10:00,7"
    problem = vi.read(saved(f"{header}\n{rows}"), speed=30, capacity=50)
    assert (problem.ids, problem.coordinates[1].tolist()) == (("Yard", "Baker"), [11.6, 48.3])
    assert (problem.demand[1], problem.service[1], windows_of(problem)) == (40, 7, WINDOWS[:2])
    assert not warnings_of(problem)


@pytest.mark.parametrize(
    "name",
    ["Time windows", "Opening hours", "Öffnungszeiten", "Créneau", "Horario", "Okno czasowe", "Tijdvak", "When?"],
)
def test_a_column_of_spans_is_the_window(read, name):
    assert windows_of(read((name, *SPANS))) == WINDOWS


@pytest.mark.parametrize(
    ("column", "options", "remedy"),
    [
        (("Created at", *OPENS), {}, "{'due': 'Created at'}"),
        (("Lunch break", *SPANS), {}, "{'window': 'Lunch break'}"),
        (("Order date", "", "2026-05-04", "2026-05-04"), {}, "{'date': 'Order date'}"),
        (("Delivery slot", "", "morning", "evening"), {}, "{'window': 'Delivery slot'}"),
        (("package_weight", 0, 4, 5), {}, "capacity=... with columns={'demand': 'package_weight'}"),
        (("Weight per unit", 0, 4, 5), {"capacity": 9}, "{'demand': 'Weight per unit'}"),
        (("Size", "", "L", "XL"), {"capacity": 9}, "{'demand': 'Size'}"),
        (("Travel time", 0, 4, 5), {}, "{'service': 'Travel time'}"),
        (("Skills", "", "fridge", ""), {}, "skills with fleet="),
        (("Kind", "", "Pickup", "Delivery"), {}, "{'shipment': 'HEADER'}"),
    ],
)
def test_a_column_that_may_be_a_rule_is_named_with_the_option_that_uses_it(read, column, options, remedy):
    problem = read(column, **options)
    assert windows_of(problem) == [(0, math.inf)] * 3
    assert not problem.demand.any()
    assert not problem.service.any()
    assert remedy in warnings_of(problem)[0]


def test_harmless_columns_get_no_warning_and_are_kept_as_text(read):
    columns = ("Phone", "", "089-1234", "+49 1"), ("Postcode", "00-950", "01067", "1"), ("Van", "", 1, 2)
    problem = read(*columns[:2], ("Notes", "", "ring twice", ""), ("House number", 1, 2, 3))
    assert not warnings_of(problem)
    assert problem.details["Postcode"] == ("00-950", "01067", "1")
    assert not read(columns[2]).ready.any()


def test_a_second_load_and_a_capacity_with_no_load_are_told(read):
    assert "in place of 'demand'" in warnings_of(read(("demand", 0, 1, 2), ("volume", 0, 3, 4), capacity=9))[0]
    assert "limits nothing" in warnings_of(read(capacity=9))[0]
    with pytest.raises(vi.InputError, match=r"could each be the demand.*'demand': 'net_weight'"):
        read(("net_weight", 0, 1, 2), ("net_volume", 0, 3, 4), capacity=9)


def test_the_user_settles_any_column(read, islands, saved):
    columns = ("demand", 0, 1, 2), ("A b", 0, 3, 4), ("window", *SPANS)
    problem = read(*columns, capacity=9, columns={"demand": "a  B", "window": None})
    assert (problem.demand.tolist(), problem.ready.any(), len(warnings_of(problem))) == ([0, 3, 4], False, 1)
    saved("p,q,r\n0,0,0\n3,4,1\n")
    flags = "--column", "x=p", "--column", "y=q", "--generations", 1, "--islands", 1
    assert islands("solve", "input", *flags)[:2] == (0, "Route #1: 1\nCost 10.00\n")
    for choice, says in (("demand", "FIELD=HEADER"), ("weight=r", "no field 'weight'"), ("due=s", "no column 's'")):
        status, _, said = islands("solve", "input", *flags, "--column", choice)
        assert (status, says in said) == (2, True)


def test_a_unique_id_wins_over_repeated_names_only(saved):
    text = "delivery_id,customer_name,x,y\nD0,Yard,0,0\nD1,A,1,1\nD2,B,2,2\n"
    assert vi.read(saved(text)).ids == ("Yard", "A", "B")
    namesakes = vi.read(saved(text.replace("B", "A")))
    assert (namesakes.ids, namesakes.details) == (("D0", "D1", "D2"), {"customer_name": ("Yard", "A", "A")})


def test_a_row_of_units_belongs_to_the_header(saved):
    text = "id,lat,lon,load,due,service\n,deg,deg,[kg],h,s\nYard,48,11,0,9,0\nA,48.1,11,2,1.5,90\n"
    problem = vi.read(saved(text), speed=30, capacity=5)
    assert (problem.ids, problem.due[1], problem.service[1]) == (("Yard", "A"), 90, 1.5)


def test_degrees_under_x_and_y_are_told(saved):
    degrees = saved("id,x,y\na,11.5012,48.2034\nb,11.6123,48.2511\n")
    assert "{'lon': 'x'}" in warnings_of(vi.read(degrees))[0]
    assert vi.read(degrees, columns={"lon": "x", "lat": "y"}, speed=30).is_geographic
    assert not warnings_of(vi.read(saved("id,x,y\na,0.5012,0.2034\nb,0.1123,0.9511\n")))
