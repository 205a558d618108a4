"""The installed version, which a laptop and its cluster must share."""

from importlib.metadata import version

DISTRIBUTION = "vrptw-islands"


def release() -> str:
    return version(DISTRIBUTION)


def other_release(theirs: str | None, ours: str) -> str:
    return (
        f"the cluster has {f'version {theirs} of' if theirs else 'no'} {DISTRIBUTION}, and this is version {ours}. "
        "Install the same on both: `make wheel`, then `ray up` again"
    )
