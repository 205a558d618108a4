"""How a worker reads the files that a client has sent."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from vrptw_islands.driver.inputs.inspection import inspect_with
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.readings import TableCells
from vrptw_islands.driver.inputs.text import LineError
from vrptw_islands.driver.outputs.files import write_atomically
from vrptw_islands.driver.replanning.held_plans import read_with
from vrptw_islands.driver.runs.store.problems import PROBLEM_FILE, write_problem
from vrptw_islands.driver.service.v1.jobs import Facts
from vrptw_islands.driver.service.v1.kept import FILES, KeptProblem
from vrptw_islands.driver.service.v1.schemas import Place, Reading, TrialReading
from vrptw_islands.driver.service.worker import Worker
from vrptw_islands.islands.model.errors import InputError, RoutingError, TooLargeError
from vrptw_islands.islands.model.problem import Problem


@dataclass(frozen=True)
class ReadJob:
    problem: KeptProblem
    contents: Mapping[str, bytes]  # by the file's name
    is_trial: bool = False

    def run(self, worker: Worker) -> tuple[TrialReading, Facts]:
        """There are facts only of a problem that was read and is kept."""
        cells: list[TableCells] = []
        (self.problem.folder / FILES).mkdir(exist_ok=True)
        with self.problem.among_its_files():
            for name, content in self.contents.items():
                write_atomically(Path(name), content)
            source, options = Path(self.problem.files["orders"]), self.problem.read_options(worker)
            looking = replace(options, show_cells=cells.append if self.is_trial else None)
            inspection = inspect_with(partial(read_with, source), _with_travel(worker, looking, on_roads=False))
            reading = TrialReading(**{name: getattr(inspection, name) for name in Reading.model_fields}, cells=cells)
            try:
                problem = _read(worker, source, options)
            except (TooLargeError, RoutingError):
                raise
            except InputError as error:
                reading.error = str(error)
                if isinstance(error, LineError):
                    reading.faulty_row = Place(source=str(error.line.path), row=error.line.number)
                return reading, {}
        reading.warnings = list(problem.warnings)
        if self.is_trial:
            return reading, {}
        write_problem(self.problem.folder / PROBLEM_FILE, problem)
        return reading, {"name": problem.name, "customers": problem.customers, "reading": reading.without_trial()}


def _read(worker: Worker, source: Path, options: ReadOptions) -> Problem:
    """The server's roads or speed are for a problem that has degrees, or clock times, and no legs of its own."""
    try:
        problem = read_with(source, options)
    except InputError:
        if (wider := _with_travel(worker, options)) == options:
            raise
        try:
            return read_with(source, wider)
        except InputError:
            if wider.roads is None or worker.options.travel.speed is None:
                raise
            return read_with(source, _with_travel(worker, options, on_roads=False))
    if problem.is_geographic and not problem.travel.has_matrices and worker.options.travel.roads:
        return read_with(source, _with_travel(worker, options))
    return problem


def _with_travel(worker: Worker, options: ReadOptions, on_roads: bool = True) -> ReadOptions:
    travel = worker.options.travel
    if options.speed is not None or options.distances or options.durations:
        return options
    return replace(options, roads=travel.roads) if on_roads and travel.roads else replace(options, speed=travel.speed)
