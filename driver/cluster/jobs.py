"""Submit runs as Ray jobs, and get their state and plans back with no shared file system."""

import re
import secrets
import shlex
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vrptw_islands.driver.cluster.connection import Connection
from vrptw_islands.driver.cluster.protocol import ACCEPTED, ANSWER, REQUEST_FILE, Answer, Request, problem_file
from vrptw_islands.driver.cluster.release import other_release, release
from vrptw_islands.driver.outputs.exit_statuses import BAD_INPUT, NO_PLAN
from vrptw_islands.islands.model.errors import ClusterError, InputError, IslandsError, NoPlanError

_UPLOAD_BYTES = 99 << 20  # Ray takes 100 MiB, with its own wrapping
_POLL_SECONDS, _FOLLOW_SECONDS, _START_SECONDS = 0.2, 1.0, 180.0
_STOP_SECONDS = "30"  # between SIGTERM and SIGKILL: Ray's 3 would cut the last checkpoint short
_NOT_FOUND = 127
_JOB_ID = re.compile(r"islands-[0-9a-f]+")
_PROGRESS = re.compile(r"^ *[\d.]+ s  .*|^(?:Done|Interrupted|Failed)(?: after|:) .*|^Error: .*", re.MULTILINE)
_RAY_LINES = re.compile(r"^(?:Running entrypoint for job |\d{4}-\d\d-\d\d [\d:,]+\tINFO ).*\n", re.MULTILINE)

ProblemWriter = Callable[[Path], None]


@dataclass(frozen=True)
class Job:
    id: str
    state: str  # pending, running, succeeded, stopped or failed
    instance: str
    run_dir: str | None  # if the user chose one
    submitted: float
    exit_status: int | None

    @property
    def is_over(self) -> bool:
        return self.state not in ("pending", "running")

    @classmethod
    def of(cls, details: Any) -> "Job":
        labels = details.metadata or {}
        return cls(
            id=details.submission_id,
            state=details.status.value.lower(),
            instance=labels.get("instance", ""),
            run_dir=labels.get("run_dir") or None,
            submitted=(details.start_time or 0) / 1000,
            exit_status=details.driver_exit_code,
        )


class Jobs:
    def __init__(self, address: str | None) -> None:
        self._connection = Connection(address)

    def submit(self, problems: Sequence[ProblemWriter], title: str, run_dir: str | None, **task: Any) -> str:
        """Returns once the head has accepted it, so that its refusal is seen here."""
        self._connection.require_same_ray()
        job = f"islands-{secrets.token_hex(4)}"
        with tempfile.TemporaryDirectory() as folder:
            _pack(Path(folder), problems, title, Request(job=job, run_dir=run_dir, **task))
            environment = {"working_dir": folder, "env_vars": {"RAY_JOB_STOP_WAIT_TIME_S": _STOP_SECONDS}}
            labels = {"instance": title, "run_dir": run_dir or ""}
            self._start(job, ["run", release()], runtime_env=environment, metadata=labels)
        try:
            self._await_line(job, ACCEPTED)
        except KeyboardInterrupt:  # or a job would run that the user has never heard of
            self.stop(job)
            raise
        return job

    def all(self) -> list[Job]:
        with self._connection() as client:
            ours = [Job.of(details) for details in client.list_jobs() if _JOB_ID.fullmatch(details.submission_id or "")]
        return sorted(ours, key=lambda job: job.submitted)

    def find(self, job: str) -> Job:
        if found := next((each for each in self.all() if each.id == job), None):
            return found
        raise InputError(f"the cluster at {self._connection.url} has no job {job}. `islands status` lists its jobs")

    def logs(self, job: str) -> str:
        with self._connection() as client:
            return _RAY_LINES.sub("", client.get_job_logs(job))

    def last_progress(self, job: str) -> str:
        return str([*_PROGRESS.findall(self.logs(job))[-1:], ""][0]).strip()

    def follow(self, job: str) -> Iterator[str]:
        """The log, in whole lines as it grows, until the job ends."""
        shown, is_over = 0, False
        while not is_over:
            is_over, log = self._look(job).is_over, self.logs(job)
            end = len(log) if is_over else log.rfind("\n") + 1
            yield log[shown:end]
            shown = max(shown, end)
            time.sleep(0 if is_over else _FOLLOW_SECONDS)

    def stop(self, job: str) -> None:
        with self._connection() as client:
            client.stop_job(job)
        self._await_end(job)

    def fetch(self, job: str, suffixes: Iterable[str], depart: str | None = None, show: Iterable[str] = ()) -> Answer:
        """A short job reads the run directory, which outlives both the run and Ray's list of jobs."""
        known = next((each for each in self.all() if each.id == job), None)
        if known is None and not _JOB_ID.fullmatch(job):
            self.find(job)
        fetch_job, place = f"islands-fetch-{secrets.token_hex(4)}", known and known.run_dir
        options = [f"--{name}={value}" for name, value in (("run-dir", place), ("depart", depart)) if value]
        options += [f"--show={headers}" for headers in show]
        self._start(fetch_job, ["fetch", job, *sorted(set(suffixes)), *options])
        try:
            line = self._await_line(fetch_job, ANSWER)
        except NoPlanError as error:
            if self.find(job).is_over:
                raise self.failure(job) or error from None
            raise NoPlanError(f"job {job} has no plan yet. Ask again later") from None
        self._discard(fetch_job)
        return Answer.model_validate_json(line)

    def failure(self, job: str) -> IslandsError | None:
        """What a failed job would have said at the command line."""
        if (found := self._look(job)).state != "failed":
            return None
        log = self.logs(job)
        if found.exit_status == _NOT_FOUND:
            return ClusterError(f"{other_release(None, release())}. `islands` must be on the PATH that Ray starts with")
        if "No such command 'job'" in log:
            return ClusterError(other_release("0.1.0", release()))
        if (said := re.search(r"^Error: (.*)", log, re.MULTILINE | re.DOTALL)) and found.exit_status == NO_PLAN:
            return NoPlanError(said[1].strip())
        if said and found.exit_status == BAD_INPUT:
            return ClusterError(f"on the head: {said[1].strip()}")
        ending = "\n".join(log.strip().splitlines()[-5:])
        return ClusterError(f"job {job} died on the head (exit status {found.exit_status}). Its log ends:\n{ending}")

    def _start(self, job: str, arguments: list[str], **options: Any) -> None:
        with self._connection() as client:  # the entry point goes through a shell
            client.submit_job(
                entrypoint=shlex.join(["exec", "islands", "job", *arguments]), submission_id=job, **options
            )

    def _look(self, job: str) -> Job:
        with self._connection() as client:
            return Job.of(client.get_job_info(job))

    def _await_line(self, job: str, start: str) -> str:
        """The rest of the log's line with this start. A job that ends without one is taken off the list."""
        deadline = time.monotonic() + _START_SECONDS
        while time.monotonic() < deadline:
            is_over = self._look(job).is_over
            if found := re.search(rf"^{re.escape(start)}(.*)\n", self.logs(job), re.MULTILINE):
                return found[1]
            if is_over:
                error = self.failure(job) or ClusterError(f"job {job} was stopped before it began")
                self._discard(job)
                raise error
            time.sleep(_POLL_SECONDS)
        self.stop(job)
        raise ClusterError(f"the head did not start the job in {_START_SECONDS:.0f} s. See `ray status`, and its logs")

    def _await_end(self, job: str) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while not self._look(job).is_over:
            if time.monotonic() > deadline:
                raise ClusterError(f"job {job} has not ended yet. See `islands status` later")
            time.sleep(_POLL_SECONDS)

    def _discard(self, job: str) -> None:
        self._await_end(job)
        with self._connection() as client:
            client.delete_job(job)


def _pack(folder: Path, problems: Sequence[ProblemWriter], title: str, request: Request) -> None:
    for index, write in enumerate(problems):
        write(folder / problem_file(index))
    (folder / REQUEST_FILE).write_text(request.model_dump_json(), encoding="utf-8")
    if (size := sum(path.stat().st_size for path in folder.iterdir())) > _UPLOAD_BYTES:
        raise InputError(
            f"{title}: its matrices take {size >> 20} MiB, and a job takes {_UPLOAD_BYTES >> 20}. "
            "Copy the files with `ray rsync-up`, and run the command on the head, with --address auto and --run-dir"
        )
