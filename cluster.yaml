# A head on AWS, and spot workers that come and go with the islands, up to the paper's 96 cores.
# Fill in your security group, the image and the head's profile first. docs/cluster.md has the steps.
cluster_name: vrptw-islands
auth_mode: token
max_workers: 6
upscaling_speed: 10
idle_timeout_minutes: 5

provider:
  type: aws
  region: us-west-2
  cache_stopped_nodes: false

auth:
  ssh_user: ubuntu

head_node_type: head
available_node_types:
  head:
    # Two of its four cores stay free for the driver, the coordinator and Ray.
    resources: {CPU: 2}
    node_config:
      # Any change to this section makes `ray up` replace the head, and its run directories go with it.
      InstanceType: m7a.xlarge
      # Ubuntu 24.04 for the region, which docs/cluster.md shows how to look up. Ray's own choice is an Ubuntu 18.04.
      ImageId: &image ami-FILL-IN
      BlockDeviceMappings: [{DeviceName: /dev/sda1, Ebs: {VolumeSize: 100, VolumeType: gp3}}]
      # A group that lets in SSH from your address, and everything from itself. Ray's own opens SSH to the world.
      SecurityGroupIds: &groups [sg-FILL-IN]
      # A profile with examples/aws_head_policy.json. Ray's own has full access to all of the account's EC2 and S3.
      IamInstanceProfile: {Name: FILL-IN}
  spot_worker:
    min_workers: 0
    max_workers: 6
    resources: {CPU: 16}
    node_config:
      InstanceType: c7a.4xlarge
      ImageId: *image
      BlockDeviceMappings: [{DeviceName: /dev/sda1, Ebs: {VolumeSize: 30, VolumeType: gp3}}]
      InstanceMarketOptions: {MarketType: spot}
      SecurityGroupIds: *groups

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

head_setup_commands:
  - uv pip install --python ~/islands-env boto3

head_start_ray_commands:
  # A server from the last `ray up` stores its plans before its Ray ends.
  - >-
    if pid="$(cat ~/islands-serve.pid 2>/dev/null)" && grep -qsa 'islands.serve' "/proc/$pid/cmdline";
    then kill "$pid"; while grep -qsa 'islands.serve' "/proc/$pid/cmdline"; do sleep 0.2; done; fi
  - ray stop
  # `ray up` puts ray_bootstrap_config.yaml on the head. Leave it there: `ray exec --stop` finds the workers by it,
  # and a Ray that misses it asks the cloud metadata addresses where it runs.
  # ISLANDS_CLUSTER_CPUS is what all nodes can come to. Up to it, islands wait for the autoscaler.
  - >-
    ulimit -n "$(ulimit -Hn)"; ISLANDS_CLUSTER_CPUS=98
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
    ulimit -n "$(ulimit -Hn)"; RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=disabled
    ray start --address=$RAY_HEAD_IP:6379
