import numpy as np
import pytest
import vrplib

import vrptw_islands as vi
from vrptw_islands.driver.inputs.config import read_settings

SOLOMON = """tiny

VEHICLE
NUMBER     CAPACITY
  3         12.5

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE TIME

    0      0      0      0      0    200      0
    1    3.5      4    2.5     10   90.5      5
    2     -6      8      7      0    150      5
"""
VRPLIB = """NAME : tiny
TYPE : VRPTW
DIMENSION : 3
CAPACITY : 12.5
SERVICE_TIME : 5
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
3 -6 8
1 3.5 4
2 0 0
DEMAND_SECTION
1 2.5
2 0
3 7
TIME_WINDOW_SECTION
1 10 90.5
2 0 200
3 0 150
DEPOT_SECTION
2
-1
EOF
"""
CONFIG = 'preset = "paper"\ntime_limit = "5m"\n\n[population]\nsize = 30\n'


@pytest.mark.parametrize("text", [SOLOMON, VRPLIB], ids=["solomon", "vrplib"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_both_formats_are_told_by_content_and_keep_decimals(saved, text, encoding):
    problem = vi.read(saved(text.replace("tiny", "café").replace("\n", "\r\n").lower().encode(encoding)))
    assert (problem.name, problem.capacity) == ("café", 12.5)
    assert problem.coordinates.tolist() == [[0, 0], [3.5, 4], [-6, 8]]
    columns = [problem.demand, problem.ready, problem.due, problem.service]
    assert np.array(columns).tolist() == [[0, 2.5, 7], [0, 10, 0], [200, 90.5, 150], [0, 5, 5]]


@pytest.mark.parametrize(
    ("text", "old", "new", "says"),
    [
        (SOLOMON, " 2.5 ", " 2.S ", "line 11: the demand must be a number, not '2.S'"),
        (SOLOMON, " 2.5 ", " nan ", "line 11: the demand"),
        (SOLOMON, " 2.5 ", " -2 ", "line 11: stop 1: the demand must be 0 or more"),
        (SOLOMON, "150      5", "150", "line 12: expected 7 values"),
        (SOLOMON, "90.5", "9", "line 11: stop 1: the window opens at 10 but closes at 9"),
        (SOLOMON, "    2  ", "    1  ", "line 12: the id 1 is used twice"),
        (SOLOMON, "12.5", "", "line 5: expected the number of vehicles"),
        (VRPLIB, "3 7\n", "", "line 11: DEMAND_SECTION has no row for node 3"),
        (VRPLIB, "3 7\n", "4 7\n", "line 14: there is no node 4"),
        (VRPLIB, "DIMENSION : 3", "DIMENSION : 1000000000", "line 3: .* too many"),
        (VRPLIB, "2\n-1", "2\n3\n-1", "line 21: .*several depots"),
        (VRPLIB, "EOF", "BACKHAUL_SECTION\n3", "line 22: .*backhauls"),
        (VRPLIB, "SERVICE_TIME", "DISTANCE", "line 5: .*route length limit"),
        (VRPLIB, "EUC_2D", "GEO", "line 6: .*GEO"),
        ("hello\n", "", "", "line 1: .*neither"),
    ],
)
def test_a_malformed_file_names_its_line_and_the_cause(saved, text, old, new, says):
    with pytest.raises(vi.InputError, match=f"input, {says}"):
        vi.read(saved(text.replace(old, new)))


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0 1 2 3 1\n0 4 5 2 4 0 6\n3 5 6 0"),
        ("UPPER_ROW", "1 2\n3 4 5 6"),
        ("LOWER_COL", "1 2\n3 4 5 6"),
        ("LOWER_ROW", "1 2\n4 3 5 6"),
        ("UPPER_COL", "1 2\n4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_explicit_layouts(saved, layout, numbers):
    text = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}\n"
    assert vi.read(saved(text)).distances.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


@pytest.mark.parametrize(
    ("kind", "leg"),
    [("FLOOR_2D", 5), ("FLOOR_2D\nSCALE : 10", 5.3), ("CEIL_2D", 6), ("MAN_2D", 8), ("MAX_2D", 4), ("ATT", 2)],
)
def test_weight_types(saved, kind, leg):
    assert vi.read(saved(VRPLIB.replace("EUC_2D", kind))).distance(0, 1) == leg


@pytest.mark.parametrize("name", ["gh200/rc1_2_2.txt", "vrplib/R1_10_1.vrp", "vrplib/E-n13-k4.vrp", "ortec/*n202*.txt"])
def test_public_files_read_as_the_vrplib_package_reads_them(data, name):
    path = next(data.glob(name))
    ours, theirs = vi.read(path), vrplib.read_instance(path, "solomon" if name.startswith("gh") else "vrplib")
    stops = np.arange(ours.customers + 1)
    np.testing.assert_allclose(ours.distance(stops[:, None], stops), theirs["edge_weight"], atol=1e-6)
    assert (ours.capacity, ours.demand.tolist()) == (theirs["capacity"], theirs["demand"].tolist())
    if "time_window" in theirs:
        assert (np.column_stack([ours.ready, ours.due]) == theirs["time_window"]).all()


def test_flags_override_the_config_which_overrides_the_preset(saved):
    settings = read_settings(saved(CONFIG + "[breeding]\nchildren = 7\n"), {"time_limit": "1.5h", "seed": None})
    assert (settings.time_limit, settings.population.size, settings.breeding.children) == (5400, 30, 7)
    assert (settings.breeding.mutation_moves, settings.neighbours.count) == (300, 50)


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("30", "1", "line 5: population.size: .* 2, not 1"),
        ("size", "sise", "line 5: population.sise: there is no such setting"),
        ('"5m"', '"soon"', "line 2: time_limit: .*11h"),
        ('"5m"', "5m", "line 2"),
    ],
)
def test_a_wrong_config_names_its_line(saved, old, new, says):
    with pytest.raises(vi.InputError, match=says):
        read_settings(saved(CONFIG.replace(old, new)), {})
