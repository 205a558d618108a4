"""Run the `islands` command as a user does, and watch it."""

import csv
import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import psutil

import vrptw_islands as vi
from vrptw_islands.islands.checking.checker import check_plan

ISLANDS = str(Path(sys.executable).with_name("islands"))
MARK = "ISLANDS_TEST_RUN"
PATIENCE = 180  # a guard against hanging, and no claim about speed

# Small populations that breed and migrate from the start.
BRISK = """
preset = "paper"
scheme = "ring"
interval = 1
[population]
size = 8
time_share = 0
[fleet]
time_share = 0.0005
"""


def survivors(mark):
    return [
        p
        for p in psutil.process_iter(["environ", "cwd"])
        if mark in (p.info["cwd"], (p.info["environ"] or {}).get(MARK))
    ]


def eventually(condition, explain=lambda: ""):
    deadline = time.monotonic() + PATIENCE
    while not (outcome := condition()):
        assert time.monotonic() < deadline, explain()
        time.sleep(0.2)
    return outcome


def reported_in(text):
    return [(int(fleet), float(length)) for fleet, length in re.findall(r"(\d+) vehicles  distance ([\d.]+)", text)]


def score_of(instance, plan):
    """Of a feasible plan, rounded as progress is."""
    verdict = check_plan(vi.read(instance), json.loads(plan)["routes"])
    assert not verdict.violations
    return verdict.vehicles, round(verdict.distance, 2)


def migrations_in(run_dir):
    rows = [
        row for path in sorted(run_dir.glob("migrations/*.csv")) for row in csv.DictReader(path.read_text().split())
    ]
    return [(int(row["sender"]), int(row["receiver"])) for row in rows]


class Solving:
    def __init__(self, process, instance):
        self.process, self.instance, self.run_dir = process, instance, instance.with_name("run")

    @property
    def said(self):
        return self.instance.with_name("said.txt").read_text()

    def until(self, condition):
        def holds():
            is_over = self.process.poll() is not None
            outcome = condition()
            assert outcome or not is_over, self.said
            return outcome

        return eventually(holds, lambda: self.said)

    def says(self, pattern):
        return self.until(lambda: re.search(pattern, self.said))

    def ends_well(self, interrupt=False):
        """With a feasible plan that is no worse than any that it reported."""
        if interrupt:
            self.process.terminate()
        output, _ = self.process.communicate(timeout=PATIENCE)
        assert self.process.returncode == (130 if interrupt else 0), self.said
        assert not re.search("Traceback|SIGTERM", self.said)
        assert score_of(self.instance, output) <= min(reported_in(self.said))
        return json.loads(output)


@contextmanager
def solving(instance, *options, config=BRISK, **variables):
    folder = instance.parent
    (folder / "brisk.toml").write_text(config)
    command = [ISLANDS, "solve", instance, "--config", "brisk.toml", "--run-dir", "run", "--json", *map(str, options)]
    environment = os.environ | {MARK: str(folder)} | variables
    with (
        (folder / "said.txt").open("w") as said,
        subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=said) as process,
    ):
        try:
            yield Solving(process, instance)
        finally:
            process.send_signal(signal.SIGKILL)
