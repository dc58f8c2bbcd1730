"""The limits of a container, read from folders that imitate the kernel's."""

import pytest

from sparqsim_cli.simulate import control_groups, machine
from sparqsim_cli.simulate.budget import Budget

MB = 10**6
UNLIMITED = 9223372036854771712


@pytest.fixture
def container(tmp_path, monkeypatch):
    def build(membership, groups, controllers="", visible="/"):
        """`groups` has the files of each folder under the mount, which shows the group `visible`."""
        mount = tmp_path / "control groups"
        kind = f"cgroup cgroup rw,{controllers}" if controllers else "cgroup2 cgroup2 rw,nsdelegate"
        escaped = str(mount).replace(" ", r"\040")
        (tmp_path / "mountinfo").write_bytes(
            b"21 1 8:1 / /media/caf\xe9 rw - ext4 /dev/sda1 rw\n"
            + f"30 21 0:26 {visible} {escaped} ro,nosuid shared:4 - {kind}\n".encode()
        )
        (tmp_path / "cgroup").write_text(f"7:pids:/other\n4:{controllers}:{membership}\n")
        for folder, files in groups.items():
            (mount / folder).mkdir(parents=True, exist_ok=True)
            for name, text in files.items():
                (mount / folder / name).write_text(f"{text}\n")

    monkeypatch.setattr(control_groups, "_PROCESS", tmp_path)
    monkeypatch.setattr(machine, "allowed_cores", lambda: set(range(16)))
    return build


def stat(megabytes):
    return "\n".join(f"{name} {size * MB}" for name, size in megabytes.items())


def version_1(limit, used, **counts):
    return {
        "memory.limit_in_bytes": limit * MB if limit else UNLIMITED,
        "memory.usage_in_bytes": used * MB,
        "memory.stat": stat(counts),
    }


def version_2(limit, used, high=None, **counts):
    return {
        "memory.max": limit * MB if limit else "max",
        "memory.high": high * MB if high else "max",
        "memory.current": used * MB,
        "memory.stat": stat(counts),
    }


@pytest.mark.parametrize(
    ("groups", "free"),
    [
        ({"job/step": version_2(90, 80, inactive_file=20, active_file=30)}, 60),
        ({"job/step": version_2(90, 80, file=70, shmem=70, active_anon=70)}, 10),
        ({"job/step": version_2(90, 10, high=40)}, 30),
        ({"job/step": version_2(None, 10, high=40)}, 30),
        ({"job/step": version_2(40, 10, high=90)}, 30),
        ({"job/step": version_2(90, 50, high=40)}, 0),
        ({"job/step": version_2(90, 10, inactive_file=11)}, 90),
        ({"job/step": version_2(90, 10), "job": version_2(None, 70, high=80, active_file=5)}, 15),
        ({"job/step": version_2(None, 10), ".": version_2(50, 30), "job/other": version_2(1, 1)}, 20),
    ],
)
def test_memory_in_version_2(container, groups, free):
    container("/job/step", groups)
    assert machine.free_memory() == free * MB
    assert Budget.choose(1 << 40).size <= free * MB


@pytest.mark.parametrize(
    ("groups", "free"),
    [
        ({"job/step": version_1(90, 80, inactive_file=20, total_inactive_file=20, total_active_file=5)}, 35),
        (
            {
                "job/step": version_1(None, 80),
                "job": version_1(90, 80, inactive_file=0, total_inactive_file=70),
            },
            80,
        ),
        ({"job/step": version_1(90, 80, total_cache=70, total_shmem=70)}, 10),
        ({"job/step": version_1(None, 10), ".": version_1(None, 30, hierarchical_memory_limit=50)}, 20),
    ],
)
def test_memory_in_version_1(container, groups, free):
    container("/job/step", groups, "memory")
    assert machine.free_memory() == free * MB


def test_a_container_that_sees_only_its_own_part_of_the_hierarchy(container):
    groups = {".": version_1(90, 20), "service": version_1(50, 10), "docker": version_1(1, 1)}
    container("/docker/1f3a/service", groups, "memory", visible="/docker/1f3a")
    assert machine.free_memory() == 40 * MB


def test_a_group_that_the_process_has_left_does_not_bind_it(container):
    container("/../elsewhere", {".": version_2(1, 1)})
    assert machine.free_memory() > 100 * MB


@pytest.mark.parametrize(
    ("controllers", "groups", "cores"),
    [
        ("", {"job/step": {"cpu.max": "50000 100000"}}, 1),
        ("", {"job/step": {"cpu.max": "max 100000"}, "job": {"cpu.max": "250000 100000"}}, 3),
        ("", {"job/step": {"cpu.max": "6400000 100000"}}, 16),
        ("cpuacct,cpu", {"job": {"cpu.cfs_quota_us": 1000000, "cpu.cfs_period_us": 500000}}, 2),
        ("cpu", {"job/step": {"cpu.cfs_quota_us": -1, "cpu.cfs_period_us": 100000}}, 16),
        ("cpu", {"job/step": {"cpu.cfs_quota_us": 100000}}, 16),
        ("cpuset", {"job/step": {"cpu.cfs_quota_us": 100000, "cpu.cfs_period_us": 100000}}, 16),
    ],
)
def test_a_processor_quota_lowers_the_cores(container, controllers, groups, cores):
    container("/job/step", groups, controllers)
    assert machine.usable_cores() == cores


@pytest.mark.parametrize(("controllers", "files"), [("", version_2(None, 5)), ("memory", version_1(None, 5))])
def test_groups_without_limits_change_nothing(container, controllers, files):
    container("/job", {"job": files}, controllers)
    assert control_groups.memory_room() == float("inf")


def test_a_system_without_control_groups(container):
    assert (machine.usable_cores(), control_groups.memory_room()) == (16, float("inf"))
