"""The matrices that the user gives, and what is known of their units."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import numpy as np

from vrptw_islands.driver.inputs.matrices.files import MatrixFile, Stops, read_matrix
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.text import user_path
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Floats


@dataclass
class Matrices:
    by_kind: dict[str, Floats] = field(default_factory=dict)  # distances, durations, or both
    in_km: bool = False
    in_minutes: bool = False


def read_matrices(options: ReadOptions, stops: Stops, notes: list[Note]) -> Matrices:
    sources = {kind: getattr(options, kind) for kind in ("distances", "durations")}
    files: dict[Path, MatrixFile] = {}
    for kind, given in sources.items():
        if isinstance(given, str | PathLike):
            path = user_path(given)
            sources[kind] = files[path] = files.get(path) or MatrixFile(path, options.encoding)
    alone = sources["distances"] if options.durations is None and options.speed is None else None
    if isinstance(alone, MatrixFile) and alone.has_both_kinds:  # or its km would be taken for minutes
        sources["durations"] = alone
        notes.append(Note(f"The durations are from {alone.path} too."))
    matrices, has_unit = Matrices(), {}
    for kind, given in sources.items():
        if given is not None:
            matrices.by_kind[kind], has_unit[kind] = read_matrix(given, kind, stops, options, notes)
            if closed := np.count_nonzero(np.isinf(matrices.by_kind[kind])):
                notes.append(Note(f"Closed legs in the {kind}: {closed:,}."))
    matrices.in_km, matrices.in_minutes = has_unit.get("distances", False), has_unit.get("durations", False)
    return matrices
