"""Tables in Markdown, printed a row at a time."""

_SOLVERS = {"islands": "vrptw-islands", "pyvrp": "PyVRP", "ortools": "OR-Tools", "vroom": "VROOM"}


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def head(*titles: str) -> None:
    row(*titles)
    row(*["---"] * len(titles))


def title_of(solver: str) -> str:
    name, _, options = solver.partition(" ")
    return _SOLVERS[name] + (f" with `{options}`" if options else "")
