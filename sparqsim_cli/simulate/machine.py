"""The cores and memory that this process may use."""

import math
import os
import resource
import sys
from pathlib import Path

import psutil

from sparqsim_cli.simulate.control_groups import core_quota, field, memory_room, read_kernel_file


def allowed_cores() -> set[int]:
    return os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set(range(os.cpu_count() or 1))


def usable_cores() -> int:
    return math.ceil(min(len(allowed_cores()), core_quota()))


def default_threads(processes: int = 1, cores: int | None = None) -> int:
    """For one of the `processes` that share the usable `cores`."""
    outermost = os.environ.get("OMP_NUM_THREADS", "").split(",")[0].strip()
    if outermost.isdecimal() and 0 < float(outermost) < 1e6:
        return int(outermost)
    return max(1, (cores or usable_cores()) // processes)


def working_threads(asked: int | None) -> int:
    """More threads than cores could only take turns, and no result depends on their number."""
    if asked == 1:
        return 1
    cores = usable_cores()
    return min(asked or default_threads(cores=cores), cores)


def free_memory() -> int:
    """Bytes that could be taken now without swapping, or passing a container's limit."""
    return max(0, int(min(psutil.virtual_memory().available, memory_room())))


def peak_rss() -> int:
    """The kernel's high-water mark. Linux's `getrusage` would include the parent's from before `exec`."""
    if kilobytes := field(read_kernel_file(Path("/proc/self/status")), "VmHWM:"):
        return 1024 * int(kilobytes)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
