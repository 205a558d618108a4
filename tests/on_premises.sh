#!/usr/bin/env bash
# Runs `ray up` on examples/on_premises.yaml against three test hosts, submits a job, cuts a worker's link, gets
# the plan and resumes the job. It is not part of CI. It needs root, sshd, rsync and iproute2, and takes some minutes.
#
# The laptop and every host have their own network, PID and mount namespaces, on a bridge with no uplink, so
# `ray stop` sees nothing else and nothing leaves the machine. All of them end with this script.
set -euo pipefail
HOSTS=(10 11 12)
NET=192.0.2

step() { printf '\n== %3d s  %s\n' "$SECONDS" "$*"; }

await() {
    local what=$1 deadline=$((SECONDS + 300))
    shift
    until "$@" &>/dev/null; do
        ((SECONDS < deadline)) || { echo "Gave up waiting for $what" >&2; return 1; }
        sleep 2
    done
}

prepare() {
    local project python=${PYTHON:-python3}
    project=$(cd "$(dirname "$0")/.." && pwd)
    for tool in sshd ssh rsync ip unshare nsenter; do
        command -v "$tool" >/dev/null || { echo "This needs $tool" >&2; exit 2; }
    done
    WORK=$(mktemp -d /var/tmp/islands-hosts.XXXXXX)
    export WORK
    trap 'if (($?)); then echo "Failed. The hosts left their files in $WORK" >&2; else rm -rf "$WORK"; fi' EXIT

    step "Downloading what the hosts would get from the internet"
    "$python" -m pip wheel --quiet --wheel-dir "$WORK/wheels" "$project" "$(grep -o 'ray\[default\]==[0-9.]*' "$project/cluster.yaml")"
    "$python" -m pip install --quiet --target "$WORK/uv" "uv==$(grep -oP 'astral.sh/uv/\K[0-9.]+' "$project/cluster.yaml")"
    mkdir -p "$WORK/laptop/dist" "$WORK/empty"
    mv "$WORK"/wheels/vrptw_islands-*.whl "$WORK/laptop/dist"
    cat >"$WORK/bashrc" <<EOF
export PATH="\$PATH:$WORK/uv/bin" UV_CACHE_DIR=$WORK/uv-cache UV_OFFLINE=1 UV_NO_CONFIG=1 UV_FIND_LINKS=$WORK/wheels
export PATH="\$PATH:$("$python" -c 'import sys; print(sys.base_prefix)')/bin"
EOF
    ssh-keygen -q -t ed25519 -N '' -f "$WORK/key"
    ssh-keygen -q -t ed25519 -N '' -f "$WORK/host-key"
    # Only what a user fills in is changed, and the Python pin, since no other Python can be downloaded in there.
    sed -e 's/ssh_user: .*/ssh_user: root/' -e "s|ssh_private_key: .*|ssh_private_key: $WORK/key|" \
        -e "s/ISLANDS_CLUSTER_CPUS=[0-9]*/ISLANDS_CLUSTER_CPUS=$((${#HOSTS[@]} * $(nproc)))/" \
        -e "s/--python 3[0-9.]*/--python $("$python" -c 'import platform; print(platform.python_version())')/" \
        "$project/examples/on_premises.yaml" >"$WORK/laptop/cluster.yaml"
    cp "$project/examples/town.txt" "$WORK/laptop"
    cp "$0" "$WORK/script"
    env -i WORK="$WORK" PATH=/usr/sbin:/usr/bin:/sbin:/bin LANG=C.UTF-8 \
        unshare --net --pid --mount --uts --fork --mount-proc --kill-child bash "$WORK/script" laptop
}

# Gives this namespace a name, a home and temporary folders of its own, and no name server.
become() {
    local name=$1 address=$2 root=$WORK/$1
    mkdir -p "$root/tmp"
    printf 'root:x:0:0::%s:/bin/bash\nsshd:x:99:99::/run/sshd:/bin/false\n' "$root" >"$root/.passwd"
    printf 'root:*:::::::\n' >"$root/.shadow"
    printf '127.0.0.1 localhost\n%s %s\n' "$address" "$name" >"$root/.hosts"
    printf 'passwd: files\nshadow: files\ngroup: files\nhosts: files\n' >"$root/.nsswitch.conf"
    : >"$root/.resolv.conf"
    for file in passwd shadow hosts nsswitch.conf resolv.conf; do mount --bind "$root/.$file" "/etc/$file"; done
    mount --bind "$WORK/empty" /etc/profile.d
    mount --bind "$root/tmp" /tmp
    mount -t tmpfs tmpfs /run
    mount -t tmpfs tmpfs /dev/shm
    hostname "$name"
    cp "$WORK/bashrc" "$root/.bashrc"
    ip link set lo up
    cd "$root"
}

host() {
    become "host$1" "$NET.$1"
    await "the host's link" ip link show eth0
    ip addr add "$NET.$1/24" dev eth0
    ip link set eth0 up
    mkdir /run/sshd
    "$(command -v sshd)" -D -e -f /dev/null -h "$WORK/host-key" -o "ListenAddress $NET.$1" \
        -o "AuthorizedKeysFile $WORK/key.pub" -o "StrictModes no" -o "PasswordAuthentication no" 2>sshd.log &
    wait
}

on_host() {
    local number=$1
    shift
    ssh -q -i "$WORK/key" -o StrictHostKeyChecking=no -o UserKnownHostsFile=/dev/null "root@$NET.$number" "$@"
}

runs_on() { on_host "$1" "ps -e -o args | grep -q '^$2'"; }
has_own_network() { [[ $(readlink "/proc/$1/ns/net") != $(readlink /proc/self/ns/net) ]]; }
has_logged() { islands logs "$1" | grep -E "$2" >/dev/null; }

laptop() {
    become laptop "$NET.1"
    export HOME=$PWD RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=disabled
    source .bashrc
    ip link add lan type bridge
    ip addr add "$NET.1/24" dev lan
    ip link set lan up
    for number in "${HOSTS[@]}"; do
        unshare --net --pid --mount --uts --fork --mount-proc --kill-child bash "$WORK/script" host "$number" &
        await "a namespace" has_own_network $!
        ip link add "to$number" type veth peer name eth0 netns $!
        ip link set "to$number" master lan up
    done
    uv venv --quiet --python "$(grep -oP -- '--python \K3[0-9.]*' cluster.yaml)" venv
    uv pip install --quiet --python venv dist/*.whl
    PATH=$PWD/venv/bin:$PATH

    step "ray up"
    ray up --yes cluster.yaml >up.log 2>&1 </dev/null || { tail -40 up.log; return 1; }
    ray dashboard cluster.yaml >tunnel.log 2>&1 </dev/null &
    step "Waiting for the workers"
    for number in "${HOSTS[@]}"; do await "Ray on host $number" runs_on "$number" '[^ ]*/raylet '; done
    await "the tunnel" islands status
    on_host 10 ss -ltnH 'sport = :8265' | awk '{print "The dashboard listens on", $4; if ($4 != "127.0.0.1:8265") exit 1}'
    if RAY_AUTH_TOKEN=wrong islands status; then echo "A wrong token was accepted" >&2; return 1; fi

    step "islands submit"
    job=$(islands submit town.txt --islands 4 --time-limit 20m)
    for number in "${HOSTS[@]}"; do await "an island on host $number" runs_on "$number" ray::IslandActor; done
    await "the islands to search" has_logged "$job" 'population|memetic'
    islands result "$job" --out before.json

    step "Cutting the link of host 12"
    ip link set to12 down
    await "its island to be back" has_logged "$job" 'Island [0-9]+ is back'
    islands status "$job" | grep running

    step "Getting the plan"
    islands stop "$job"
    islands logs "$job"
    islands result "$job" --out after.json
    islands check town.txt after.json
    python - <<'EOF'
import json
before, after = ((plan["vehicles"], plan["distance"]) for plan in (json.load(open(f"{when}.json")) for when in ("before", "after")))
assert after <= before, (before, after)
EOF

    step "Resuming by ray exec, whose shell has none of the head's variables"
    # Without host 12, the islands need all of the stated CPUs: some must wait, and not crowd onto the rest.
    ray exec cluster.yaml "islands resume ~/islands-runs/$job --address auto --islands $((${#HOSTS[@]} * $(nproc))) --time-limit 30" \
        2>&1 </dev/null | tee resume.log | grep -oE 'Islands that wait.*|Done.*'
    grep -q "Islands that wait for a CPU: $(nproc)" resume.log
    step "Passed"
}

"${@:-prepare}"
