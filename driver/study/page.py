"""Fill in the template of a study's report."""

from statistics import fmean

from vrptw_islands.driver.outputs.report.templates import templates_of
from vrptw_islands.driver.study.grid import Configuration
from vrptw_islands.driver.study.plots import Plots
from vrptw_islands.driver.study.records import PRECISION, as_sintef
from vrptw_islands.driver.study.standings import Standings, Summary
from vrptw_islands.driver.study.texts import ranking

_LEVEL = 0.05


def as_html(standings: Standings) -> str:
    def is_below_record(instance: str, configuration: Configuration, summary: Summary) -> bool:
        distance, best = standings.distance(instance, configuration, summary), standings.best[instance]
        if distance is None or not standings.beats_record(best):
            return False
        return standings.record_gap(best) is None or distance <= standings.records[instance].distance - PRECISION

    def class_mean(instances: list[str], configuration: Configuration, summary: Summary) -> float | None:
        comparable = [name for name in instances if name in standings.comparable]
        return standings.mean(comparable, configuration, lambda run: run.value, summary)

    environment = templates_of(__package__)
    environment.filters["figure"] = lambda value, digits=2: "" if value is None else f"{value:z,.{digits}f}"
    return environment.get_template("study.html").render(
        standings=standings,
        settings=standings.settings,
        configurations=standings.configurations,
        ranking=ranking(standings),
        summaries={"Best": min, "Mean": fmean},
        is_below_record=is_below_record,
        class_mean=class_mean,
        recorded=[name for name in standings.best if name in standings.records],
        sources=sorted({record.source for record in standings.records.values()}),
        new_records={name: as_sintef(run) for name, run in standings.best.items() if standings.beats_record(run)},
        troubled=[run for run in standings.outcomes if run.error or run.warnings],
        plots=Plots(standings) if standings.comparable else None,
        level=_LEVEL,
    )
