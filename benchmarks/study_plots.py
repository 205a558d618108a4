"""Save the plots of a study's report as files, for the docs."""

import argparse
from pathlib import Path

from vrptw_islands.driver.study.folder import StudyFolder
from vrptw_islands.driver.study.plots import Plots
from vrptw_islands.driver.study.standings import Standings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run_dir", type=Path)
    parser.add_argument("folder", type=Path)
    args = parser.parse_args()
    study = StudyFolder(args.run_dir)
    spec = study.spec()
    plots = Plots(Standings(spec, study.outcomes(spec).values()))
    for draw in (plots.front, plots.distances, plots.diversities):
        draw().savefig(args.folder / f"study_{draw.__name__}.png", dpi=90)


if __name__ == "__main__":
    main()
