"""Each table of docs/benchmarks.md that `make benchmarks` measures, and the command that prints it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Section:
    name: str
    minutes: float  # about, on two cores
    command: str  # a module of this folder, and its arguments
    then: str = ""  # a command that draws a picture of the same runs
    takes_filo2: bool = False
    needs_roads: bool = False


_DISTANCE = "--objective distance --solvers islands pyvrp"
_RUNS = "build/panel.json"

SECTIONS = (
    Section(
        "panel",
        19,
        f"compare panel --solvers islands pyvrp vroom --save {_RUNS}",
        then=f"convergence {_RUNS} docs/convergence.png",
    ),
    Section("solomon", 13, "compare solomon --solvers islands --time-limit 0 --totals-only"),
    Section("distance", 13, f"compare panel {_DISTANCE} --rounding dimacs"),
    Section("ortec", 8, f"compare ortec {_DISTANCE}"),
    Section("fleets", 21, "fleet_sets"),
    Section("pairs", 13, "pairs pairs --solvers 'islands --objective distance' pyvrp"),
    Section("sartori", 9, "pairs sartori --time-limit 20 --totals-only"),
    Section("large", 12, "large large", takes_filo2=True),
    Section("trentino", 3.5, "large Trentino-Alto-Adige --time-limit 180"),
    Section("pyvroom", 11, "service pyvroom"),
    Section("small", 1, "service small"),
    Section("load", 5.5, "service load"),
    Section("page", 1, "page"),
    Section("rules", 1.5, "working_day speed"),
    Section("lateness", 4.5, "working_day lateness"),
    Section("tuesday", 2, "working_day tuesday"),
    Section("evening", 1.5, "replanning evening --seeds 1 2 3"),
    Section("underway", 2.5, "replanning large"),
    Section("coordinator", 1.5, "coordinator --schemes panmictic --islands 16 --seconds 10"),
    Section("reading", 1.5, "reading"),
    Section("roads", 0.5, "roads", needs_roads=True),
)
