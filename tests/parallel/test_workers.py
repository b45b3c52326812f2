import os
import socket
import subprocess
import sys
import threading
from collections import deque
from contextlib import ExitStack, closing

import pytest

from boxwise import InputError, hunt
from boxwise.parallel import cluster
from boxwise.parallel.pool import open_pool
from boxwise.parallel.tasks import Failure, pack
from boxwise.parallel.worker import RUNNING, Worker, current_line
from support.clusters import loopback_cluster
from support.sweeps import OWN_METHODS, PLAN, has_ended, rows_of, runs, wait_until


def test_a_queue_may_grow_and_an_error_is_an_answer():
    tasks, answers = deque(["1"]), {}
    with open_pool(jobs=1) as pool:
        for task, answer in pool.map(int, tasks):
            answers[task] = answer
            tasks.extend(["x", "2"] * (task == "1"))
    assert (answers["1"], answers["2"]) == (1, 2)
    assert isinstance(answers["x"], Failure) and answers["x"].message.startswith("ValueError")


def test_without_cloudpickle_only_importable_functions_travel(monkeypatch):
    monkeypatch.setitem(sys.modules, "cloudpickle", None)
    with open_pool(jobs=1) as pool:
        assert list(pool.map(abs, [-1])) == [(-1, 1)]
        with pytest.raises(InputError, match="define it in a module"):
            list(pool.map(lambda task: task, [1]))


def answer_of(worker):
    while (answer := worker.poll(1)) is RUNNING:
        pass
    return answer


def test_a_task_tells_its_news_and_hears_a_stop_that_the_next_task_does_not():
    pytest.importorskip("cloudpickle")

    def talk(_):
        line, heard = current_line(), threading.Event()
        line.on_stop = heard.set
        line.tell("so far")
        return heard.wait(), line.stopped

    with closing(Worker()) as worker:
        worker.begin(pack(talk, None))
        wait_until(lambda: worker.poll() is RUNNING and worker.news == "so far")
        worker.stop_within(600)
        assert answer_of(worker) == (True, True)
        worker.begin(pack(lambda _: current_line().stopped, None))
        assert (answer_of(worker), worker.news) == (False, None)


def test_a_task_that_will_not_stop_is_killed_with_its_programs():
    pytest.importorskip("cloudpickle")

    def hang(_):
        program = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
        current_line().tell((os.getpid(), program.pid))
        program.wait()

    with closing(Worker()) as worker:
        worker.begin(pack(hang, None))
        wait_until(lambda: worker.poll() is RUNNING and worker.news)
        worker.stop_within(0)
        assert answer_of(worker).status == "timeout"
        wait_until(lambda: all(map(has_ended, worker.news)))


def test_printing_and_reading_do_not_disturb_a_worker(tmp_path, monkeypatch, capfd):
    (tmp_path / "sitecustomize.py").write_text("print('a banner', end='', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with open_pool(jobs=1) as pool:
        assert list(pool.map(os.system, ["echo chatter; cat"])) == [("echo chatter; cat", 0)]
    assert capfd.readouterr() == ("", "chatter\n")


def test_a_scheduler_that_does_not_answer(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:  # ours, and never listening
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"), open_pool(scheduler=address):
            pass


def test_a_dask_worker_of_another_version_is_refused_by_name(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    boxwise, python = cluster._versions()
    with loopback_cluster(tmp_path / "cluster") as (address, _):
        for ours, clash in (
            ((boxwise, "Python 3.99"), f"has {python}, but this is Python 3.99"),
            (("Boxwise 99", python), f"has {boxwise}, but this is Boxwise 99"),
        ):
            monkeypatch.setattr(cluster, "_versions", lambda ours=ours: ours)
            with pytest.raises(InputError, match=rf"^the Dask worker 'tcp://127.0.0.1:\d+' {clash}"):
                hunt(lambda problem: None, "cover", trials=1, scheduler=address)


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
