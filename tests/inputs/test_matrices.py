import io
import json
import math

import numpy as np
import pandas as pd
import pytest

import vrptw_islands as vi

STOPS = "id\nA\ndepot\nB\n"
LEGS = [[0, 1.5, 2], [3, 0, math.inf], [5, 6, 0]]  # in the order of that file
LABELLED = ",B,A,depot\ndepot,inf,3,0\nB,0,5,6\nA,2,0,1.5\n"
OSRM = json.dumps(
    {
        "code": "Ok",
        "durations": [[0, 90, 120], [180, 0, None], [300, 360, 0]],
        "distances": [[0, 15000, 20000], [30000, 0, None], [50000, 60000, 0]],
    }
)
DEPOT_FIRST = [[0, 3, math.inf], [1.5, 0, 2], [6, 5, 0]]


def npy(values):
    file = io.BytesIO()
    np.save(file, values)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "0,1.5,2\n3,0,inf\n5,6,0\n",
        "0 1.5  2\n3 0 9223372036854775807\n5 6 0\n",
        "Minutes\r\n;1,5;2\r\n3;;null\r\n5;6;\r\n".encode("utf-16"),
        LABELLED,
        "from/to" + LABELLED.replace(",", "\t"),
        "B,A,depot\n0,5,6\n2,0,1.5\nInfinity,3,0\n",
        "B,0,5,6\nA,2,0,1.5\ndepot,2147483647,3,0\n",
        "id,C,B,A,depot\nC,0,9,9,9\ndepot,9,inf,3,0\nB,9,0,5,6\nA,9,2,0,1.5\n",
        "B,A,DEPOT,Stop,Remarks\n,5,6,b,\n2,-,1.5,a,checked\ninf,3,0,depot,\n7,8,7.5,Total,\n",
        ",B,A,depot\ndepot,inf,3,\nB,,5,6\nA,2,,1.5\n",
        npy(LEGS),
        OSRM,
    ],
    ids=lambda _: "",
)
def test_one_matrix_in_every_form_serves_as_both(saved, content):
    problem = vi.read(saved(STOPS), durations=saved(content, "legs"))
    assert problem.durations.tolist() == problem.distances.tolist() == DEPOT_FIRST


@pytest.mark.parametrize("legs", [LEGS, pd.DataFrame(LEGS), pd.read_csv(io.StringIO(LABELLED), index_col=0)])
def test_arrays_and_data_frames(saved, legs):
    assert vi.read(saved(STOPS), distances=legs).distances.tolist() == DEPOT_FIRST


def test_an_osrm_reply_gives_km_and_minutes(saved):
    problem = vi.read(saved(STOPS), distances=saved(OSRM, "legs"))
    assert problem.durations.tolist() == DEPOT_FIRST
    assert problem.distances.tolist() == (10 * np.array(DEPOT_FIRST)).tolist()


def test_a_diagonal_that_is_not_zero_is_pointed_out(saved, caplog):
    vi.read(saved(STOPS), distances=saved("B,A,depot\n9,3,0\n0,5,6\n2,0,1.5\n", "legs"))
    assert "same order" in caplog.text


def test_a_customer_behind_a_sentinel_is_reached_through_another(saved):
    legs = npy(np.array([[0, 2**63 - 1, 2], [3, 0, 2**63 - 1], [5, 6, 0]]))
    result = vi.solve(vi.read(saved(STOPS), distances=saved(legs, "legs")), generations=2, islands=1)
    assert (result.routes, result.distance) == ([["A", "B"]], 11)


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ("0,1\n1,0\n", "2 by 2, but there are 3 stops"),
        ("0,1,2\n3,0\n5,6,0\n", "line 2: this row has 2 values"),
        ("0,1,2\n3,0,x\n5,6,0\n", "line 2: value 3 must be a number, not 'x'"),
        ("0,,2\n3,0,4\n5,6,0\n", "line 1: value 2 is empty"),
        ("0,1,2\n3,0,-1\n5,6,0\n", "line 2: a leg must be 0 or more"),
        (LABELLED.replace("inf", ""), "line 2: value 1 is empty"),
        (LABELLED.replace("\nB", "\nC"), "no row of the 3 has the label 'B'"),
        (LABELLED.replace("\nB", "\nA"), "line 4: the label 'A' is used twice"),
        (npy([[0, math.nan, 1]] * 3), "must be 0 or more, not nan"),
        (npy(np.array([[None] * 3] * 3)), "not a whole .npy file"),
        (npy(LEGS).replace(b"(3, 3), }" + b" " * 18, b"(1000000000, 1000000000), }"), "not a whole .npy file"),
        ('{"code": "TooBig", "message": "Too many table coordinates"}', "OSRM's error 'TooBig'"),
        (OSRM.replace("distances", "sources"), "annotations=distance,duration"),
    ],
    ids=lambda value: "" if len(value) > 50 else None,
)
def test_a_wrong_matrix_is_refused_with_the_cause(saved, content, says):
    with pytest.raises(vi.InputError, match=f"legs.*{says}"):
        vi.read(saved(STOPS), distances=saved(content, "legs"))


IDS = ["depot", "A", "B"]
FRAME = pd.read_csv(io.StringIO(LABELLED), index_col=0)
NUMBERED = {"depot": 2, "A": 0, "B": 1}


@pytest.mark.parametrize("kind", ["distances", "durations"])
@pytest.mark.parametrize(
    ("legs", "ids"),
    [
        (FRAME, IDS),
        (FRAME.reindex(index=["C", *IDS], columns=[*IDS[::-1], "C"], fill_value=9), IDS),
        (FRAME.loc[FRAME.columns].reset_index(drop=True), IDS),
        (FRAME.rename(index=NUMBERED, columns=lambda name: str(NUMBERED[name])), np.array([2.0, 0.0, 1.0])),
        (FRAME.loc[IDS], None),
        (FRAME.loc[IDS], [7, 8, 9]),
        (pd.DataFrame(DEPOT_FIRST), [2, 0, 1]),
    ],
)
def test_a_problem_matches_a_frame_by_its_labels(kind, legs, ids):
    assert getattr(vi.Problem(**{kind: legs}, ids=ids), kind).tolist() == DEPOT_FIRST


def test_a_problem_refuses_labels_that_miss_or_repeat_a_stop():
    with pytest.raises(vi.InputError, match="none is the id C"):
        vi.Problem(distances=FRAME, ids=["depot", "A", "C"])
    with pytest.raises(vi.InputError, match="A is used twice"):
        vi.Problem(distances=FRAME.loc[[*IDS, "A"], [*IDS, "A"]], ids=IDS)


def test_a_problem_matches_columns_by_an_index_of_ids_but_not_by_row_numbers():
    table = pd.DataFrame({"id": [2, 0, 1], "x": [20, 0, 10], "y": 0, "due": [52, 50, 51]})
    for rows in (table.set_index("id"), table.sort_values("id")):
        problem = vi.Problem(coordinates=rows[["x", "y"]], due=rows["due"], ids=[0, 1, 2])
        assert (problem.coordinates[:, 0].tolist(), problem.due.tolist()) == ([0, 10, 20], [50, 51, 52])
