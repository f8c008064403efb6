import os

import pytest

from solver import options


def version_1(quota):
    return {"cpu/cpu.cfs_quota_us": f"{quota}\n", "cpu/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("cores", "files", "threads"),
    [
        (1, {}, 1),
        (3, {}, 3),
        (64, {}, 4),
        (64, {"cpu.max": "150000 100000\n"}, 2),
        (64, {"cpu.max": "10000 100000\n"}, 1),
        (2, {"cpu.max": "800000 100000\n"}, 2),
        (3, {"cpu.max": "max 100000\n"}, 3),
        (3, {"cpu.max": ""}, 3),
        (64, version_1(300000), 3),
        (3, version_1(-1), 3),
    ],
)
def test_threads_follow_the_cores_that_may_be_used(tmp_path, monkeypatch, cores, files, threads):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(options, "CONTROL_GROUP", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(cores)), raising=False)
    assert options.usual_threads() == threads


@pytest.mark.parametrize(("cores", "threads"), [(None, 1), (3, 3)])
def test_a_system_without_affinity_counts_its_cores(tmp_path, monkeypatch, cores, threads):
    monkeypatch.setattr(options, "CONTROL_GROUP", tmp_path)
    monkeypatch.delattr(os, "sched_getaffinity", raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: cores)
    assert options.usual_threads() == threads


def test_that_is_the_default_and_any_other_number_can_be_asked_for():
    assert (options.Options().threads, options.Options(threads=9).threads) == (options.usual_threads(), 9)
