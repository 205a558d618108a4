import pytest

import vrptw_islands as vi

PLACES = ["48.20,11.50", "48.26,11.51", "48.25,11.60"]


@pytest.fixture
def read(saved):
    """Reads a depot and two customers with these further columns, each given as its header and its cells."""

    def read_with(*columns, **options):
        base = [("name", "Depot", "Baker", "Florist"), ("lat,lon", *PLACES)]
        text = "\n".join(",".join(map(str, row)) for row in zip(*base, *columns, strict=True))
        return vi.read(saved(text), **{"speed": 30} | options)

    return read_with


def warnings_of(problem):
    return [note for note in problem.notes if note.startswith("Note: ")]


def windows_of(problem):
    return list(zip(problem.ready.tolist(), problem.due.tolist(), strict=True))
