import socket
import subprocess
import sys
from collections import deque
from contextlib import ExitStack

import pytest

from boxwise import InputError
from boxwise.parallel import cluster as workers_dask
from boxwise.parallel.pool import Failure, open_workers
from support.clusters import loopback_cluster
from support.sweeps import OWN_METHODS, PLAN, has_ended, rows_of, runs, wait_until


def test_a_queue_may_grow_and_an_error_is_an_answer():
    tasks, answers = deque(["1"]), {}
    with open_workers(jobs=1) as workers:
        for task, answer in workers.map(int, tasks):
            answers[task] = answer
            tasks.extend(["x", "2"] * (task == "1"))
    assert (answers["1"], answers["2"]) == (1, 2)
    assert isinstance(answers["x"], Failure) and answers["x"].message.startswith("ValueError")


def test_without_cloudpickle_only_importable_functions_travel(monkeypatch):
    monkeypatch.setitem(sys.modules, "cloudpickle", None)
    with open_workers(jobs=1) as workers:
        assert list(workers.map(abs, [-1])) == [(-1, 1)]
        with pytest.raises(InputError, match="define it in a module"):
            list(workers.map(lambda task: task, [1]))


def test_a_scheduler_that_does_not_answer(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers_dask, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:  # ours, and never listening
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"), open_workers(scheduler=address):
            pass


def test_a_cluster_that_loses_a_worker_gives_the_local_results(tmp_path):
    pytest.importorskip("distributed")
    (tmp_path / "plan.toml").write_text(PLAN)
    (tmp_path / "own_rules.py").write_text(OWN_METHODS)
    sweep = [sys.executable, "-m", "boxwise", "sweep", "plan.toml", "--no-plot"]
    sweep += ["--method", "own_rules:gated,own_rules:raises"]
    with loopback_cluster(tmp_path / "cluster") as (address, workers), ExitStack() as stack:

        def start(*words):
            process = stack.enter_context(subprocess.Popen([*sweep, *words], cwd=tmp_path, stdout=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        (tmp_path / "hold").touch()
        client = start("--scheduler", address, "-o", "cluster.csv")
        wait_until(lambda: len(runs(tmp_path)) >= 3)
        busy, parent = runs(tmp_path)[2]
        workers[parent].kill()
        wait_until(lambda: has_ended(busy))
        (tmp_path / "hold").unlink()
        assert client.wait(120) == 0
        assert {parent for _, parent in runs(tmp_path)} == set(workers)
        wait_until(lambda: all(has_ended(pid) for pid, _ in runs(tmp_path)))
        assert start("--jobs", "1", "-o", "local.csv").wait(120) == 0
    assert len(rows_of(tmp_path / "local.csv")) == 24
    assert rows_of(tmp_path / "cluster.csv") == rows_of(tmp_path / "local.csv")
