"""The numbers in stored populations do not follow the limit on a problem's size."""

import subprocess
import sys

from vrptw_islands.islands.kernels.general.genes import END, RELOAD
from vrptw_islands.islands.model.fleet import MAX_KINDS


def test_the_markers_are_those_that_the_format_documents():
    assert (END, RELOAD) == (20_001, 32_768)
    assert END + MAX_KINDS < RELOAD


def test_they_stay_when_the_limit_is_raised():
    script = """
from vrptw_islands.islands.model.values import arguments
arguments.MAX_MATRIX_STOPS = 30_001
from vrptw_islands.islands.kernels.general.genes import END
print(END)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "20001\n"
