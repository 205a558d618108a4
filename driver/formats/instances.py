"""Read a problem from a file of any known kind, told by its content."""

from pathlib import Path

from driver.formats.options import ReadOptions
from driver.formats.solomon import is_solomon, read_solomon
from driver.formats.text import excerpt, read_lines
from driver.formats.vrplib import read_vrplib
from driver.formats.vrplib_syntax import is_vrplib
from islands.errors import InputError
from islands.problem import Problem


def read_instance(path: Path, options: ReadOptions) -> Problem:
    lines = read_lines(path)
    if not lines:
        raise InputError(f"{path}: the file is empty")
    if is_vrplib(lines):
        return read_vrplib(path, lines, options)
    if is_solomon(lines):
        return read_solomon(path, lines, options)
    raise lines[0].error(
        f"{excerpt(lines[0].text)} begins neither a Solomon file, which has a VEHICLE heading, "
        "nor a VRPLIB file, which has a DIMENSION"
    )
