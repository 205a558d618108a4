"""What is declared once reaches every front."""

import inspect
import shutil
from dataclasses import fields
from pathlib import Path
from typing import Literal, get_args, get_origin

import pytest

import vrptw_islands as vi
from vrptw_islands.driver.inputs.declarations import OnResume
from vrptw_islands.driver.inputs.fields import FLEET_FIELDS, ORDER_FIELDS, Holds
from vrptw_islands.driver.inputs.options import DECLARATIONS
from vrptw_islands.islands.model.spelling import flag_of

STORED = Path(__file__).parents[1] / "fixtures" / "run_v1"


def arguments_for(name):
    typed = DECLARATIONS[name].typed
    if typed is bool:
        return [flag_of(name)]
    if get_origin(typed) is Literal:
        return [flag_of(name), get_args(typed)[-1]]
    return [flag_of(name), "id=Name" if name == "columns" else "77"]


@pytest.mark.parametrize("name", [name for name, each in DECLARATIONS.items() if each.on_resume is not OnResume.TAKEN])
def test_resume_ignores_no_option_in_silence(islands, name):
    shutil.copytree(STORED, "run")
    status, _, said = islands("resume", "run", *arguments_for(name))
    assert (status, "this run " in said, flag_of(name) in said) == (2, True, True)


def test_each_option_is_a_keyword_of_read_and_some_of_problem():
    assert list(inspect.signature(vi.read).parameters) == ["path", *DECLARATIONS]
    passed_on = {name for name, each in DECLARATIONS.items() if each.is_keyword}
    assert passed_on <= inspect.signature(vi.Problem).parameters.keys()
    with pytest.raises(TypeError, match="colour"):
        vi.read("orders.csv", colour="red")


def test_each_plain_column_of_the_fleet_is_a_field_of_a_vehicle():
    plain = {name for name, field in FLEET_FIELDS.items() if field.holds is not Holds.OTHER}
    assert plain <= {field.name for field in fields(vi.Vehicle)}


@pytest.mark.parametrize("table", [ORDER_FIELDS, FLEET_FIELDS])
def test_no_header_names_two_fields(table):
    headers = [header for field in table.values() for header in set(" ".join(field.headers).split())]
    assert len(headers) == len(set(headers))
