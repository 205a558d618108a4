"""A study as text: a row for each run, and a ranking of the configurations."""

import json
from typing import Any

from vrptw_islands.driver.outputs.plan_texts import csv_text
from vrptw_islands.driver.study.outcome import STUDY_FORMAT, Outcome
from vrptw_islands.driver.study.standings import Standings
from vrptw_islands.islands.model.table import Table

_RESULTS = ("vehicles", "distance", "elapsed", "convergence_time", "generations", "migrations", "chosen_scheme")
COLUMNS = (
    *("instance", "class", "scheme", "interval", "seed", "islands", "status"),
    *_RESULTS,
    *("diversity", "record_vehicles", "record_distance", "gap", "beats_record", "error", "warnings"),
)


def as_csv(standings: Standings) -> str:
    columns = (*COLUMNS, *["cost"] * (standings.settings.objective == "cost"))
    return csv_text(columns, (map(_row(standings, run).get, columns) for run in standings.outcomes))


def _row(standings: Standings, run: Outcome) -> dict[str, Any]:
    row = run.trial._asdict() | {
        "class": standings.spec.instances[run.trial.instance].kind,
        "islands": standings.settings.islands,
        "status": "done" if run.error is None else "failed",
        "error": run.error,
        "warnings": " ".join(run.warnings),
    }
    if run.error is not None:
        return row
    row |= {name: getattr(run, name) for name in (*_RESULTS, "cost")} | {"elapsed": round(run.elapsed, 2)}
    row["diversity"] = run.samples[-1].diversity if run.samples else None
    if (record := standings.records.get(run.trial.instance)) is not None:
        row |= {"record_vehicles": record.vehicles, "record_distance": record.distance}
        row |= {"gap": _rounded(standings.record_gap(run), 4), "beats_record": str(standings.beats_record(run)).lower()}
    return row


def ranking(standings: Standings) -> Table:
    """Best first. The p-values are of the difference from the first."""
    comparisons = {
        comparison.worse: comparison
        for comparison in standings.comparisons
        if comparison.better == standings.ranking[0]
    }
    table, instances = Table(), standings.comparable
    for each in standings.ranking:
        runs, comparison = [run for name in standings.best for run in standings.runs(name, each)], comparisons.get(each)
        table.append(
            each._asdict()
            | {
                "runs": len(runs),
                "at_fleet": sum(map(standings.is_at_fleet, runs)),
                "mean_gap": _rounded(standings.mean(instances, each, standings.gap), 3),
                "convergence_time": _rounded(standings.mean(instances, each, lambda run: run.convergence_time), 1),
                "p": comparison and round(comparison.p, 5),
                "adjusted_p": comparison and round(comparison.adjusted_p, 5),
            }
        )
    return table


def as_text(standings: Standings) -> str:
    return f"{ranking(standings)!r}\n"


def as_json(standings: Standings) -> str:
    summary = {
        "format_version": STUDY_FORMAT,
        "runs": len(standings.outcomes),
        "failed": len(standings.failed),
        "ranking": ranking(standings),
        "records_beaten": [name for name, run in standings.best.items() if standings.beats_record(run)],
    }
    return json.dumps(summary) + "\n"


def _rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else round(value, digits) + 0.0  # and not -0.0
