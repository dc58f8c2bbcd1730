"""The limits that Linux's control groups, of version 1 or 2, put on this process.

The files are described in the kernel's `cgroup-v2.rst`, `cgroup-v1/memory.rst` and `sched-bwc.rst`.
"""

import functools
import io
import math
import os
import re
from pathlib import Path, PurePosixPath
from typing import NamedTuple

_PROCESS = Path("/proc/self")
_NO_LIMIT = 1 << 62  # version 1 writes a huge number for none
_MOUNT = re.compile(r"^\S+ \S+ \S+ (\S+) (\S+) .* - cgroup(2?) \S* (\S+)$", re.MULTILINE)


def read_kernel_file(path: Path) -> str:
    """Empty if this system has no such file."""
    try:
        with io.FileIO(path) as file:  # every run reads several, and none needs a buffer
            return os.fsdecode(file.readall())
    except OSError:
        return ""


def field(table: str, name: str) -> str:
    """The word after `name` in a table of the kernel's, or an empty one."""
    words = table.split()
    return words[words.index(name) + 1] if name in words else ""


def _limit(text: str) -> float:
    """`max`, -1 and a missing file all mean that there is none."""
    return int(text) if text.strip().isdecimal() and int(text) < _NO_LIMIT else math.inf


class _Group(NamedTuple):
    folder: Path
    version: int
    outermost: bool
    """Among those that can be seen. A container sees only its own part of the hierarchy."""

    def read(self, name: str) -> str:
        return read_kernel_file(self.folder / name)

    def cores(self) -> float:
        if self.version == 2:
            quota, _, period = self.read("cpu.max").partition(" ")
        else:
            quota, period = self.read("cpu.cfs_quota_us"), self.read("cpu.cfs_period_us")
        return _limit(quota) / int(period) if period else math.inf

    def memory_limit(self) -> float:
        if self.version == 2:
            # Past `high` a process is not killed, but it is throttled.
            return min(_limit(self.read("memory.max")), _limit(self.read("memory.high")))
        inherited = field(self.read("memory.stat"), "hierarchical_memory_limit") if self.outermost else ""
        return min(_limit(self.read("memory.limit_in_bytes")), _limit(inherited))

    def memory_room(self) -> float:
        if (limit := self.memory_limit()) == math.inf:
            return limit
        # Usage includes the group's descendants. In version 1's table, only the totals do.
        usage, prefix = ("memory.current", "") if self.version == 2 else ("memory.usage_in_bytes", "total_")
        table = self.read("memory.stat")
        # The kernel drops cached files, however recently read, before it refuses memory.
        cached = sum(int(field(table, prefix + name) or 0) for name in ("inactive_file", "active_file"))
        return limit - max(0, int(self.read(usage) or 0) - cached)


def _unescape(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), path)


@functools.cache  # every run asks, and a large machine has thousands of mounts
def _mounted_groups(process: Path, controller: str, name: str) -> list[_Group]:
    """A group and its ancestors. Version 2 has one hierarchy, for which `controller` is empty."""
    groups, group = [], PurePosixPath(name)
    for top, folder, version_2, options in _MOUNT.findall(read_kernel_file(process / "mountinfo")):
        if controller in ([""] if version_2 else options.split(",")) and group.is_relative_to(_unescape(top)):
            below = group.relative_to(_unescape(top))
            if ".." not in below.parts:  # or the process has left the part that is mounted
                groups += [
                    _Group(Path(_unescape(folder), each), 2 if version_2 else 1, outermost=not each.parts)
                    for each in (below, *below.parents)
                ]
    return groups


def _groups(controller: str) -> list[_Group]:
    """This process's group and its ancestors, whose limits all apply."""
    memberships = [line.split(":", 2) for line in read_kernel_file(_PROCESS / "cgroup").splitlines()]
    names = {each: name for _, controllers, name in memberships for each in controllers.split(",")}
    hierarchy = controller if controller in names else ""
    return _mounted_groups(_PROCESS, hierarchy, names[hierarchy]) if hierarchy in names else []


def core_quota() -> float:
    """How many cores' worth of time the process may take."""
    return min((group.cores() for group in _groups("cpu")), default=math.inf)


def memory_room() -> float:
    """The bytes that the process may still take. Negative if a group is past its limit."""
    return min((group.memory_room() for group in _groups("memory")), default=math.inf)
