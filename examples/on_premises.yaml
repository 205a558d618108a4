# cluster.yaml for machines of your own. Each needs sshd, rsync and your key. docs/cluster.md has the steps.
# Fill in the addresses, the user, the key, and ISLANDS_CLUSTER_CPUS.
cluster_name: vrptw-islands-on-premises
auth_mode: token
upscaling_speed: 10

provider:
  type: local
  head_ip: 192.0.2.10
  worker_ips: [192.0.2.11, 192.0.2.12]

auth:
  ssh_user: ubuntu
  ssh_private_key: ~/.ssh/id_ed25519

# `make wheel` builds what is shipped. Run `ray up` in the project's folder.
file_mounts:
  ~/islands-dist: dist

setup_commands:
  - >-
    grep -q islands-env ~/.bashrc ||
    sed -i '1i export PATH="$HOME/islands-env/bin:$HOME/.local/bin:$PATH"' ~/.bashrc
  - command -v uv || curl -LsSf https://astral.sh/uv/0.13.15/install.sh | sh
  - test -d ~/islands-env || uv venv --python 3.11.7 ~/islands-env
  - >-
    uv pip install --python ~/islands-env --reinstall-package vrptw-islands
    ~/islands-dist/vrptw_islands-0.2.0-py3-none-any.whl 'ray[default]==2.61.0'
  - islands compile --fleets

head_start_ray_commands:
  # A server from the last `ray up` stores its plans before its Ray ends.
  - >-
    if pid="$(cat ~/islands-serve.pid 2>/dev/null)" && grep -qsa 'islands.serve' "/proc/$pid/cmdline";
    then kill "$pid"; while grep -qsa 'islands.serve' "/proc/$pid/cmdline"; do sleep 0.2; done; fi
  - ray stop
  # `ray up` puts ray_bootstrap_config.yaml on the head. Leave it there: `ray exec --stop` finds the workers by it,
  # and a Ray that misses it asks the cloud metadata addresses where it runs.
  # ISLANDS_CLUSTER_CPUS is the cores of all hosts. Up to it, islands wait for hosts that are not up yet.
  - >-
    ulimit -n "$(ulimit -Hn)"; ISLANDS_CLUSTER_CPUS=6 RAY_enable_autoscaler_v2=0
    RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=disabled RAY_GRAFANA_HOST=DISABLED
    ray start --head --port=6379 --dashboard-host=127.0.0.1 --autoscaling-config=~/ray_bootstrap_config.yaml
  # With a token in ~/.islands_token on the head, it also serves HTTP on its loopback. See docs/cluster.md.
  - >-
    if [ -s ~/.islands_token ]; then ISLANDS_TOKEN="$(cat ~/.islands_token)"
    setsid nohup sh -c 'echo $$ >~/islands-serve.pid; exec islands serve --address auto'
    >~/islands-serve.log 2>&1 </dev/null & fi

worker_start_ray_commands:
  - ray stop
  - >-
    ulimit -n "$(ulimit -Hn)"; RAY_enable_autoscaler_v2=0 RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=disabled
    ray start --address=$RAY_HEAD_IP:6379
