import ast
import itertools
import re
import shlex
import signal
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pexpect
import psutil
import pytest
import typer
from pydantic import BaseModel

from tests.running import ISLANDS, PATIENCE, survivors
from vrptw_islands.driver.commands.app import app
from vrptw_islands.driver.inputs.config import read_settings
from vrptw_islands.islands.settings import Settings

ROOT = Path(__file__).parents[2]


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.fixture
def clone(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.slow
def test_the_readme_runs(clone):
    *local, on_a_cluster = (
        [shlex.split(line)[1:] for line in block.splitlines() if line.startswith("islands ")]
        for block in examples("README.md", "sh")
    )
    for arguments in itertools.chain(*local):
        subprocess.run([ISLANDS, *arguments], check=True, timeout=PATIENCE)
    assert {path.name for path in clone.glob("*.*")} == {"plan.xlsx", "report.html", "town.sol", "town.png"}
    for name, *arguments in on_a_cluster:  # tests/cluster runs their like
        typer.main.get_command(app).commands[name].make_context(name, arguments)
    names = {}
    exec(*examples("README.md", "python"), names)
    assert sum(map(len, names["result"].routes)) == 25


def statements(code):
    return [ast.get_source_segment(code, statement) for statement in ast.parse(code).body]


@pytest.mark.slow
def test_a_real_ipython_goes_through_the_walk_through_and_survives_ctrl_c(clone):
    options = ["-m", "IPython", "--simple-prompt", "--colors=nocolor", "--no-banner", f"--ipython-dir={clone}"]
    shell = pexpect.spawn(
        sys.executable,
        options,
        encoding="utf-8",
        timeout=PATIENCE,
        echo=False,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )

    def answer():
        shell.expect(r"In \[\d+\]: ")
        return shell.before

    def enter(statement):
        shell.sendline(re.sub(r"\n\s*\n", "\n", statement) + "\n" * statement.startswith(("class", "with")))
        shown = answer()
        assert "Traceback" not in shown, shown
        return shown

    with closing(shell):
        answer()
        shown = {line: enter(line) for code in examples("docs/python.md", "python") for line in statements(code)}
        assert re.search(r"Bakery +52.\d+ +5.\d+", shown["orders"])
        assert re.search(r"vehicle +stops +load +distance", shown["result"])
        assert re.search(r"Bakery +\d\d:\d\d:\d\d", shown["result.schedule()"])
        assert re.search(r"evolving.*island +stage.*\n +0 .*\n +1 ", shown["archipelago"], re.DOTALL)
        assert re.search(r"plan +vehicles +distance", shown["archipelago.populations()[0]"])

        enter("archipelago = vi.Archipelago.load('town'); archipelago.evolve(time_limit=600)")
        shell.sendline("archipelago.wait(progress=True)")
        shell.expect("memetic|population|fleet")
        shell.sendintr()
        assert "KeyboardInterrupt" in answer()
        assert "True" in enter("archipelago.is_evolving")
        assert "Result(" in enter("archipelago.evolve(generations=1); archipelago.wait()")
        shell.sendline("exit")
        shell.expect(pexpect.EOF)
    assert shell.exitstatus == 0
    assert not set(survivors(str(clone))) - {psutil.Process()}


@pytest.mark.parametrize("path", list((ROOT / "examples").glob("*.toml")))
def test_the_example_configs_are_valid(path):
    assert read_settings(path, {}).preset == "paper"


def test_every_setting_is_documented_with_its_values():
    rows = re.findall(r"^\| `(\w+\.\w+)` \| (\S+) \| (\S*) ?\|", (ROOT / "docs/settings.md").read_text(), re.MULTILINE)
    documented = {key: (auto, paper or auto) for key, auto, paper in rows}

    def shown(value):
        return "unset" if value is None else str(value).lower() if isinstance(value, bool) else f"{value:.6g}"

    auto, paper = Settings.of({}), Settings.of({"preset": "paper"})
    assert documented == {
        f"{name}.{key}": (shown(value), shown(getattr(getattr(paper, name), key)))
        for name, section in auto
        if isinstance(section, BaseModel)
        for key, value in section
    }


def anchors_of(page):
    titles = re.findall(r"^#+ (.+)$", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors_of(target), f"{name}#{anchor}"
