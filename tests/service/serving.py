"""Run `islands serve` as a user does, and call it."""

import os
import re
import signal
import subprocess
from contextlib import contextmanager, suppress

import psutil
import requests

from tests.running import ISLANDS, MARK, PATIENCE, eventually


class Server:
    def __init__(self, process, folder, token):
        self.process, self.folder, self.data_dir = process, folder, folder / "data"
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}
        found = eventually(lambda: process.poll() is not None or re.search(r"Serving on (\S+)", self.said))
        assert process.poll() is None, self.said
        self.url = found[1]

    @property
    def said(self):
        return (self.folder / "said.txt").read_text()

    def ask(self, method, path, headers=None, timeout=PATIENCE, **options):
        """No reply may show a traceback or a path of the server."""
        with requests.Session() as session:
            session.trust_env = False
            headers = self.headers | (headers or {})
            reply = session.request(method, self.url + path, headers=headers, timeout=timeout, **options)
        assert b"Traceback" not in reply.content and str(self.folder).encode() not in reply.content
        return reply

    def get(self, path, **options):
        return self._content(self.ask("GET", path, **options))

    def post(self, path, body=None, **options):
        return self._content(self.ask("POST", path, json=body, **options))

    def _content(self, reply):
        assert reply.ok, (reply.text, self.said)
        return reply.json()

    def upload(self, options="{}", **paths):
        files = {role: (path.name, path.read_bytes()) for role, path in paths.items()}
        return self.post("/v1/problems/files", files=files, data={"options": options})

    def until_it_has_a_plan(self, plan):
        while plan["figures"] is None:
            assert plan["status"] in ("queued", "running"), plan
            plan = self.get(f"/v1/plans/{plan['id']}", params={"wait": PATIENCE, "after": plan["revision"]})
        return plan

    def workers(self):
        found = []
        for process in psutil.Process(self.process.pid).children(recursive=True):
            with suppress(psutil.Error):
                found += [process] if " ".join(process.cmdline()).startswith("ray::Worker") else []
        return found

    def end(self, ending=signal.SIGTERM):
        self.process.send_signal(ending)
        return self.process.wait(PATIENCE)


@contextmanager
def serving(folder, *options, token=None, before=(), **variables):
    command = [*before, ISLANDS, "serve", "--port", "0", "--data-dir", folder / "data", *map(str, options)]
    environment = os.environ | {MARK: str(folder), "ISLANDS_TOKEN": token or ""} | variables
    with (folder / "said.txt").open("w") as said, subprocess.Popen(command, env=environment, stderr=said) as process:
        try:
            yield Server(process, folder, token)
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(PATIENCE)
            process.kill()
