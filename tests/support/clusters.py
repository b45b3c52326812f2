"""A real Dask cluster on loopback."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager

from support.sweeps import wait_until

_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def loopback_cluster(folder):
    """The scheduler's address and its two workers by process id. They run in this new folder, away from users' code."""
    folder.mkdir()
    environment, contact = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)}, folder / "scheduler.json"
    with ExitStack() as stack:

        def start(program, *words):
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *_LOOPBACK, *words]
            silence = dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, env=environment, **silence))
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0", "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        workers = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        yield address, {process.pid: process for process in workers}
