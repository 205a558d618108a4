import json
import re
import subprocess
import tomllib
from pathlib import Path

import pytest
import yaml

from tests.running import PATIENCE, eventually, survivors

ROOT = Path(__file__).parents[2]
AWS, ON_PREMISES = (yaml.safe_load((ROOT / name).read_text()) for name in ("cluster.yaml", "examples/on_premises.yaml"))
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


@pytest.mark.parametrize("config", [AWS, ON_PREMISES])
def test_ray_accepts_the_file_and_none_of_its_defaults_is_left(config):
    from ray.autoscaler._private.util import prepare_config, validate_config

    prepared = prepare_config(config)
    validate_config(prepared)
    assert prepared["auth_mode"] == "token"
    assert "--dashboard-host=127.0.0.1" in prepared["head_start_ray_commands"][-2]
    assert not re.search(r"0\.0\.0\.0|ray-wheels", str(prepared))


@pytest.mark.parametrize("config", [AWS, ON_PREMISES])
def test_the_head_keeps_the_file_by_which_ray_finds_the_workers(config):
    *before, start, _ = config["head_start_ray_commands"]
    assert start.endswith("--autoscaling-config=~/ray_bootstrap_config.yaml")
    assert "ray_bootstrap_config" not in " ".join(before + config["setup_commands"])


@pytest.mark.parametrize("name", ["cluster.yaml", "examples/on_premises.yaml"])
def test_a_head_that_has_its_file_asks_no_metadata_address(name, monkeypatch):
    from ray._common.usage import usage_lib

    asked = []
    monkeypatch.setattr(usage_lib, "get_cloud_from_metadata_requests", lambda: asked.append(True))
    usage_lib.get_cluster_config_to_report(str(ROOT / name))
    assert not asked

    usage_lib.get_cluster_config_to_report(str(ROOT / "no such file"))
    assert asked


def test_both_install_this_release_and_a_ray_that_it_accepts():
    commands = " ".join(AWS["setup_commands"])
    assert ON_PREMISES["setup_commands"] == AWS["setup_commands"]
    assert f"vrptw_islands-{PROJECT['version']}-py3" in commands
    series = re.search(r"ray\[default\]==(\d+\.\d+)\.\d+", commands)[1]
    assert any(need.startswith(f"ray[default]>={series},") for need in PROJECT["dependencies"])


def test_the_stated_cpus_are_those_that_aws_can_supply():
    head, worker = AWS["available_node_types"].values()
    workers = min(AWS["max_workers"], worker["max_workers"]) * worker["resources"]["CPU"]
    assert workers == 96
    assert f"ISLANDS_CLUSTER_CPUS={workers + head['resources']['CPU']} " in AWS["head_start_ray_commands"][-2]
    assert all(kind["node_config"]["SecurityGroupIds"] for kind in (head, worker))


@pytest.mark.parametrize("kind", AWS["available_node_types"].values())
def test_no_aws_node_is_left_with_the_default_image_or_disk(kind):
    assert kind["node_config"]["ImageId"].startswith("ami-")
    assert kind["node_config"]["BlockDeviceMappings"][0]["Ebs"]["VolumeSize"] >= 30


def test_the_head_has_a_profile_of_its_own_and_the_workers_none():
    head, worker = AWS["available_node_types"].values()
    assert "IamInstanceProfile" in head["node_config"]
    assert "IamInstanceProfile" not in worker["node_config"]


def test_the_heads_policy_ends_only_nodes_of_this_cluster():
    statements = json.loads((ROOT / "examples/aws_head_policy.json").read_text())["Statement"]
    [ending] = [statement for statement in statements if "ec2:TerminateInstances" in statement["Action"]]
    assert ending["Condition"] == {"StringEquals": {"aws:ResourceTag/ray-cluster-name": AWS["cluster_name"]}}
    assert not any("*" in str(statement["Action"]) for statement in statements)


def test_islands_always_fit_on_whole_cpus():
    from vrptw_islands.driver.cluster.placement import share_of

    for cpus in range(1, 20):
        for islands in range(1, 100):
            assert cpus * int(1 / share_of(cpus, islands)) >= islands
            assert (share_of(cpus, islands) == 1) == (islands <= cpus)


@pytest.mark.parametrize("config", [AWS, ON_PREMISES])
def test_the_head_serves_only_with_a_token_and_ends_its_last_server(config, tmp_path):
    (program := tmp_path / "islands").write_text('#!/bin/sh\necho "$ISLANDS_TOKEN $*"\nwhile sleep 0.1; do :; done\n')
    program.chmod(0o755)
    end, *_, start = config["head_start_ray_commands"]
    log, variables = tmp_path / "islands-serve.log", {"HOME": str(tmp_path), "PATH": f"{tmp_path}:/usr/bin:/bin"}

    def run(command):
        subprocess.run(["bash", "-c", command], env=variables, cwd=tmp_path, check=True, timeout=PATIENCE)

    run(f"{end}; {start}")
    assert not log.exists()
    (tmp_path / ".islands_token").write_text("secret\n")
    run(start)
    eventually(lambda: log.exists() and log.read_text() == "secret serve --address auto\n")
    run(end)
    eventually(lambda: not survivors(str(tmp_path)))
