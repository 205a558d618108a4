"""What the laptop and the head send each other. The Jobs API carries a folder one way and a log the other."""

import os
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from vrptw_islands.islands.checking.checker import Routes

REQUEST_FILE = "request.json"
ACCEPTED = "The run directory on the head is "
ANSWER = "Answer: "
RUNS_VARIABLE = "ISLANDS_RUNS_DIR"


class Request(BaseModel):
    """It travels beside the problems. The release is compared before anything else is read."""

    job: str
    run_dir: str | None
    settings: dict[str, Any] = {}
    initial: Routes | None = None
    study: dict[str, Any] | None = None  # a StudyRequest


class Answer(BaseModel):
    """A job's best plan or its study so far, in each format that was asked for."""

    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")
    summary: str
    by_suffix: dict[str, bytes]
    is_study: bool = False
    excerpt: tuple[bytes, bytes] | None = None  # in place of the formats, if the plan is to be drawn on roads


def problem_file(index: int) -> str:
    return f"problem{index}.npz"


def run_dir_of(job: str, chosen: str | None) -> Path:
    """On the head. A job's working directory is temporary, so paths start from the home."""
    return Path.home() / Path(chosen or Path(os.environ.get(RUNS_VARIABLE, "islands-runs")) / job).expanduser()
