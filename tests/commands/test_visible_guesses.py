"""`inspect`, `template`, `--strict`, and warnings that reach every output."""

import json
import zipfile
from pathlib import Path

import openpyxl
import pytest

import vrptw_islands as vi
from vrptw_islands.driver.inputs.fields import FLEET_FIELDS, ORDER_FIELDS

ORDERS = "Name,Lat,Lon,Weight (kg),Created,Phone\nDepot,52,5,,,\nBaker,52.1,5,4,07:15,030 555\nKiosk,52,5.1,5,07:20,\n"
FLEET = "id,Payload (kg),axles\nvan,20,2\n"
QUICK = "--speed", 30, "--generations", 1, "--islands", 1


@pytest.fixture
def inputs(saved):
    return saved(ORDERS, "orders.csv").name, "--fleet", saved(FLEET, "fleet.csv").name


def test_inspect_shows_each_column_and_needs_no_speed(islands, inputs):
    status, output, _ = islands("inspect", *inputs)
    lines = [" ".join(line.split()) for line in output.splitlines()]
    assert status == 0
    assert {"Weight (kg) demand 4 | 5", "Phone not used, carried as text 030 555", "Payload (kg) capacity 20"} <= {
        *lines
    }
    assert "Created NOT USED: see the warning 07:15 | 07:20" in lines
    assert "travel times need --speed" in output
    assert islands("inspect", *inputs, "--strict")[0] == 2


def test_inspect_still_shows_the_columns_of_a_table_that_cannot_be_read(islands, saved):
    status, output, said = islands("inspect", saved("id,Up,Across\nDepot,1,2\n"), "--json")
    found = json.loads(output)
    assert (status, "needs the columns x and y" in said, found["error"] in said) == (2, True, True)
    assert [(each["header"], each["fields"]) for each in found["tables"][0]["columns"]][:2] == [
        ("id", ["id"]),
        ("Up", []),
    ]


def test_inspect_in_python_takes_any_table():
    found = vi.inspect([{"id": "Depot", "x": 0, "y": 0, "qty": 0}, {"id": "A", "x": 1, "y": 1, "qty": 2}])
    assert (found.error, found.tables[0].columns[-1].fields) == (None, ("demand",))
    assert "Customers: 1" in repr(found)


def test_the_template_explains_every_field_solves_as_it_is_and_overwrites_nothing(islands):
    assert islands("template", "day.xlsx")[0] == 0
    guide = list(openpyxl.load_workbook("day.xlsx")["Guide"].iter_rows(min_row=5, values_only=True))
    assert [field for _, field, meaning in guide if len(meaning) > 10] == [*ORDER_FIELDS, *FLEET_FIELDS]
    assert islands("solve", "day.xlsx", "--strict", *QUICK[2:])[0] == 0
    assert [islands("template", name)[0] for name in ("day.xlsx", "day.csv")] == [2, 2]


def test_strict_names_every_warning_and_solves_nothing(islands, inputs):
    status, output, said = islands("solve", *inputs, *QUICK, "--strict")
    assert (status, output, "'Created'" in said, "'axles'" in said) == (2, "", True, True)


def test_warnings_stand_in_every_output_also_after_a_resume(islands, inputs):
    islands("solve", *inputs, *QUICK, "--run-dir", "run")
    outs = [
        part for suffix in ("json", "xlsx", "html", "zip", "geojson", "vroom.json") for part in ("--out", f"p.{suffix}")
    ]
    assert "The plan is feasible, with 2 warnings." in islands("resume", "run", *outs)[2]
    summary = " ".join(str(cell) for row in openpyxl.load_workbook("p.xlsx")["Summary"].values for cell in row)
    with zipfile.ZipFile("p.zip") as pages:
        texts = [
            summary,
            Path("p.json").read_text(),
            Path("p.html").read_text(),
            pages.read(pages.namelist()[0]).decode(),
        ]
    assert all("feasible, with 2 warnings" in text.lower() and "axles" in text for text in texts)
    assert all(len(json.loads(Path(name).read_text())["notes"]) == 2 for name in ("p.geojson", "p.vroom.json"))
    assert islands("resume", "run", "--strict")[0] == 2


@pytest.mark.parametrize(
    "option",
    [
        ("--sheet", "Monday"),
        ("--window-unit", "h"),
        ("--capacity", 5),
        ("--vehicles", 9),
        ("--encoding", "cp1250"),
        ("--show", "Phone"),
    ],
)
def test_an_option_that_has_no_effect_is_said_to_have_none(islands, inputs, option):
    status, _, said = islands("solve", *inputs, *QUICK, *option)
    assert (status, f"{option[0]} has no effect" in said) == (0, True)
