"""Whatever a reader is given, the outcome is what it reads or our own error."""

import io
import random
import zipfile

import pytest

import vrptw_islands as vi
from tests.inputs.tables.test_spellings import OPTIONS, ORDERS, SHEET, workbook
from tests.inputs.test_matrices import LABELLED, LEGS, OSRM, STOPS, npy
from tests.inputs.test_readers import CONFIG, SOLOMON, VRPLIB
from vrptw_islands.driver.inputs.config import read_settings
from vrptw_islands.driver.inputs.plans.files import read_plan

JUNK = [
    *(b"", b" ", b"\n", b"\r", b"\t", b"\0", b"\xff", "\u00b2".encode(), b"EOF", b"pm", b"null"),
    *(b"0", b"-1", b"inf", b"nan", b"1e999", b"1e300", b"9" * 30, b"9" * 5000),
    *(bytes([mark]) for mark in b':[]{",;.-'),
]
EXPLICIT = "DIMENSION: 3\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n3\n"
ROUNDS = 400


def mangle(content, rng):
    if content.startswith(b"PK") and rng.random() < 0.8:  # or only the checksums would be tried
        file = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
            for name in old.namelist():
                is_hit = name.endswith(("sheet2.xml", "Strings.xml")) and rng.random() < 0.6
                new.writestr(name, mangle(old.read(name), rng) if is_hit else old.read(name))
        return file.getvalue()
    content = bytearray(content)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(content) + 1)
        content[at : at + rng.choice([0, 1, 1, 3, 40])] = rng.choice(JUNK)
    return bytes(content)


def as_instance(path, saved):
    vi.read(path, **OPTIONS)


def as_matrix(path, saved):
    vi.read(saved(STOPS, "stops"), distances=path)


def as_plan(path, saved):
    read_plan(path, vi.read(saved(SOLOMON, "problem"))).strictly()


def as_config(path, saved):
    read_settings(path, {})


SAMPLES = {
    "solomon": (as_instance, SOLOMON),
    "vrplib": (as_instance, VRPLIB),
    "explicit vrplib": (as_instance, EXPLICIT),
    "table": (as_instance, ORDERS),
    "european table": (as_instance, "Nr;X;Y;Slot;Service\n1;0,5;1.000,5;;\n2;3;4;8h30-9 pm;5 min\n"),
    "workbook": (as_instance, workbook(Monday=SHEET)),
    "bare matrix": (as_matrix, "0,1.5,2\n3,0,inf\n5,6,0\n"),
    "labelled matrix": (as_matrix, LABELLED),
    "npy": (as_matrix, npy(LEGS)),
    "osrm": (as_matrix, OSRM),
    "sol": (as_plan, "Route #1: 1 2\nCost 25.6\n"),
    "json plan": (as_plan, '{"routes": [[1, 2]], "distance": 2}'),
    "schedule": (as_plan, "vehicle,order,id,load\n1,0,0,5\n1,1,2,3\n1,2,1,0\n"),
    "config": (as_config, CONFIG),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.slow
@pytest.mark.parametrize("kind", SAMPLES)
def test_a_mangled_file_is_read_or_refused_by_our_own_error(saved, kind):
    (read, content), rng, refusals = SAMPLES[kind], random.Random(0), 0
    content = saved(content).read_bytes()
    for _ in range(ROUNDS):
        path = saved(mangle(content, rng))
        try:
            read(path, saved)
        except vi.InputError as error:
            assert str(path.parent) in str(error)
            refusals += 1
    assert 0 < refusals < ROUNDS
