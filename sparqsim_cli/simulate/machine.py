"""The cores and memory that this process may use."""

import math
import os
import resource
import sys
from collections.abc import Iterator
from pathlib import Path

import psutil

_CGROUP_ROOT = Path("/sys/fs/cgroup")
_NO_LIMIT = 1 << 62  # version 1 of the control groups writes a huge number for none


def _read(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""


def _field(text: str, name: str) -> int:
    """The number after `name` in a table of the kernel's, or 0."""
    words = text.split()
    return int(words[words.index(name) + 1]) if name in words else 0


def _control_groups(controller: str) -> Iterator[Path]:
    """This process's control groups and their ancestors, whose limits all apply."""
    for line in _read(Path("/proc/self/cgroup")).splitlines():
        _, controllers, name = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(name.lstrip("/"))
            yield from (_CGROUP_ROOT / controllers / folder for folder in (group, *group.parents))


def allowed_cores() -> set[int]:
    return os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set(range(os.cpu_count() or 1))


def usable_cores() -> int:
    cores = len(allowed_cores())
    for group in _control_groups("cpu"):
        words = _read(group / "cpu.max") or _read(group / "cpu.cfs_quota_us") + _read(
            group / "cpu.cfs_period_us"
        )
        quota, period = words.split() or ("max", "")
        if quota.isdigit():
            cores = min(cores, math.ceil(int(quota) / int(period)))
    return cores


def default_threads(processes: int = 1) -> int:
    """For one of the `processes` that share these cores."""
    outermost = os.environ.get("OMP_NUM_THREADS", "").split(",")[0].strip()
    if outermost.isdecimal() and 0 < float(outermost) < 1e6:
        return int(outermost)
    return max(1, usable_cores() // processes)


def _room_in_group(group: Path) -> float:
    limit = _read(group / "memory.max") or _read(group / "memory.limit_in_bytes")
    if not limit.strip().isdigit() or int(limit) >= _NO_LIMIT:
        return math.inf
    used = _read(group / "memory.current") or _read(group / "memory.usage_in_bytes")
    return int(limit) - int(used or 0) + _field(_read(group / "memory.stat"), "inactive_file")


def free_memory() -> int:
    """Bytes that could be taken now without swapping, or passing a container's limit."""
    rooms = [_room_in_group(group) for group in _control_groups("memory")]
    return max(0, int(min([psutil.virtual_memory().available, *rooms])))


def peak_rss() -> int:
    """The kernel's high-water mark. Linux's `getrusage` would include the parent's from before `exec`."""
    if kilobytes := _field(_read(Path("/proc/self/status")), "VmHWM:"):
        return 1024 * kilobytes
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
