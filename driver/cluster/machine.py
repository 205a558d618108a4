"""What a run may take of this machine, and what an island needs."""

import os
import sys
import tempfile

ISLAND_BYTES = 200 << 20
_LONGEST_FOLDER = 13  # Ray's socket paths add some 80 bytes to it, and must end by 107


def own_cpus() -> int:
    """Slurm does not always enforce what it has granted."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    granted = os.environ.get("SLURM_CPUS_ON_NODE", "")
    return max(1, min(allowed, int(granted))) if granted.isdecimal() else allowed


def short_temporary_folder() -> str:
    """Windows has neither /tmp nor Unix sockets."""
    usual = tempfile.gettempdir()
    return usual if sys.platform == "win32" or len(usual) <= _LONGEST_FOLDER else "/tmp"
