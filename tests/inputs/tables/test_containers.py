"""Workbooks of every age, pipes, lists of legs, and a program's own tables."""

import io
import math
import os
import threading
import zipfile
from datetime import date, datetime, time

import numpy as np
import openpyxl
import polars
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import vrptw_islands as vi
from tests.inputs.tables.conftest import windows_of

HEADER = ["id", "x", "y", "ready", "due"]
ROWS = [[("Yard", "@"), (0, "0"), (0, "0"), (0.25, "h:mm"), (1.0625, "h:mm")]]
ROWS += [[(7, "000"), (3, "0"), (4.5, "0.0"), (0.5, "h:mm"), (46000, "yyyy-mm-dd")]]


def xlsx(is_1904):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.epoch = CALENDAR_MAC_1904 if is_1904 else book.epoch
    book.active.append(HEADER)
    for number, row in enumerate(ROWS, 2):
        for column, (value, number_format) in enumerate(row, 1):
            book.active.cell(number, column, value).number_format = number_format
    book.save(file)
    return file.getvalue()


def xls(is_1904):
    book, file = xlwt.Workbook(), io.BytesIO()
    book.dates_1904, sheet = is_1904, book.add_sheet("Orders")
    for number, row in enumerate([[(name, "@") for name in HEADER], *ROWS]):
        for column, (value, number_format) in enumerate(row):
            sheet.write(number, column, value, xlwt.easyxf(num_format_str=number_format))
    book.save(file)
    return file.getvalue()


def ods(y="4.5"):
    def cell(text, kind="string", value="", repeats=1):
        key = "value" if kind == "float" else f"{kind}-value"
        return f'<t:table-cell t:number-columns-repeated="{repeats}" o:value-type="{kind}" o:{key}="{value}"><x:p>{text}</x:p></t:table-cell>'  # noqa: E501

    rows = [
        map(cell, HEADER),
        [cell("Yard"), cell(0, "float", 0, 2), cell("6:00", "time", "PT06H00M00S"), cell("", "time", "PT25H30M00S")],
        [
            *(cell("007", "float", 7), cell(3, "float", 3), cell(y, "float", 4.5)),
            *(cell("12:00", "time", "PT12H00M00S"), cell("4.5.26", "date", "2026-05-04")),
        ],
    ]
    body = "".join(f"<t:table-row>{''.join(row)}</t:table-row>" for row in rows)
    body += (
        '<t:table-row t:number-rows-repeated="1048570"><t:table-cell t:number-columns-repeated="16384"/></t:table-row>'
    )
    names = (("o", "office"), ("t", "table"), ("x", "text"))
    spaces = " ".join(f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for short, name in names)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f'<o:document {spaces}><t:table t:name="Orders">{body}</t:table></o:document>')
    return file.getvalue()


@pytest.mark.parametrize("content", [xlsx(False), xlsx(True), xls(False), xls(True), ods()], ids=lambda _: "")
def test_every_kind_of_workbook_reads_the_same(saved, content):
    problem = vi.read(saved(content), speed=30)
    assert (problem.ids, problem.coordinates.tolist()) == (("Yard", "007"), [[0, 0], [3, 4.5]])
    assert windows_of(problem) == [(360, 1530), (720, 1440)]


def test_a_workbook_with_an_error_or_cut_short_is_refused(saved):
    with pytest.raises(vi.InputError, match="sheet Orders, row 3: the y must be a number, not '#REF!'"):
        vi.read(saved(ods(y="#REF!")), speed=30)
    for content in (xls(False), ods()):
        with pytest.raises(vi.InputError, match="not a whole workbook"):
            vi.read(saved(content[:300]))


@pytest.fixture
def piped(tmp_path):
    def pipe(content, name):
        os.mkfifo(path := tmp_path / name)
        threading.Thread(target=path.write_bytes, args=[content], daemon=True).start()
        return path

    return pipe


def test_a_pipe_is_read_once_whatever_it_serves_for(piped):
    reply = b'{"durations": [[0, 60], [120, 0]], "distances": [[0, 500], [700, 0]]}'
    problem = vi.read(piped(b"id\nYard\nA\n", "orders"), distances=piped(reply, "reply"))
    assert (problem.distances[1, 0], problem.durations[1, 0]) == (0.7, 2)
    np.save(array := io.BytesIO(), [[0, 3], [4, 0]])
    both = piped(array.getvalue(), "array")
    assert vi.read(piped(b"id\nYard\nA\n", "again"), distances=both, durations=both).durations[1, 0] == 4


LEGS = "Y,A,1\nA,Y,2\nY,B,3\nB,Y,4\nA,B,5\nB,A,inf\nA,Other,9\n"


@pytest.mark.parametrize("header", ["", "from,to,value\n", "OriginID,DestinationID,cost\n", "p,q,r\n"])
def test_a_matrix_as_a_list_of_legs(saved, header):
    problem = vi.read(saved("id\nY\nA\nB\n"), distances=saved(header + LEGS, "legs"))
    assert problem.distances.tolist() == [[0, 1, 3], [2, 0, 5], [4, math.inf, 0]]


def test_a_list_of_legs_with_both_kinds_and_their_units(saved):
    legs = saved("duration (s);to;from;distance_m\n90;A;Y;1500,5\n", "legs")
    problem = vi.read(saved("id,service (s)\nY,0\nA,30\n"), distances=legs)
    assert (problem.distances[1, 0], problem.durations[0, 1], problem.service[1]) == (1.5005, 1.5, 0.5)
    assert any("one direction only" in note for note in problem.notes)


@pytest.mark.parametrize(
    ("legs", "says"),
    [(LEGS.replace("B,Y,4\n", ""), "from 'B' to 'Y'"), (LEGS + "Y,A,7\n", "line 9: .*twice"), ("Y,A,-1", "0 or more")],
)
def test_a_wrong_list_of_legs_is_refused(saved, legs, says):
    with pytest.raises(vi.InputError, match=says):
        vi.read(saved("id\nY\nA\nB\n"), distances=saved("from,to,value\n" + legs, "legs"))


RECORDS = [{"id": "Yard", "x": 0, "y": 0}, {"id": "A", "x": 3, "y": 4, "ready": time(9), "due": date(2026, 5, 4)}]


@pytest.mark.parametrize(
    "table",
    [
        RECORDS,
        polars.DataFrame(RECORDS),
        polars.LazyFrame(RECORDS),
        {"id": ["Yard", "A"], "x": [0, 3], "y": [0, 4], "ready": [None, "9:00"], "due": [None, datetime(2026, 5, 4)]},
    ],
)
def test_a_programs_own_table(table):
    problem = vi.read(table, speed=30)
    assert (problem.ids, windows_of(problem)) == (("Yard", "A"), [(0, math.inf), (540, 1440)])


@pytest.mark.parametrize("part", ["xl/worksheets/sheet2.xml", "content.xml"])
def test_a_workbook_that_unpacks_to_too_much_is_refused_unread(saved, part):
    file = io.BytesIO(xlsx(False))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive, archive.open(part, "w") as content:
        for _ in range(101):
            content.write(b" " * 10**6)
    with pytest.raises(vi.InputError, match="input: this workbook unpacks to 101 MB, and the limit is 100 MB"):
        vi.read(saved(file.getvalue()))
