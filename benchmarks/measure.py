"""Running one case in a process of its own, for its time and peak memory."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

BOXWISE = [sys.executable, "-m", "boxwise"]


@dataclass(frozen=True)
class Measurement:
    """A finished process. `code` is negative if it was killed, as it is on a timeout."""

    code: int
    output: str
    seconds: float
    cpu_seconds: float
    peak_mb: float


def measure(
    command: Sequence[object], timeout: float = 3_600, cwd: Path | None = None, quiet: bool = False
) -> Measurement:
    """Run a command to its end and keep its stdout. `quiet` drops its stderr."""
    # A child's peak memory starts at its parent's, so the parent is a fresh, small Python.
    launch = [sys.executable, "-I", "-S", str(Path(__file__).resolve()), str(timeout), *map(str, command)]
    stderr = subprocess.DEVNULL if quiet else None
    done = subprocess.run(launch, stdout=subprocess.PIPE, stderr=stderr, check=True, cwd=cwd)
    return Measurement(*json.loads(done.stdout))


def _run(command: list[str], timeout: float) -> list[object]:
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output)
        timer = threading.Timer(timeout, process.kill)
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        finally:
            timer.cancel()
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        peak_mb = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return [process.returncode, output.read(), seconds, usage.ru_utime + usage.ru_stime, peak_mb]


def print_row(*cells: object, header: bool = False) -> None:
    """One line of a Markdown table."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    if header:
        print("|" + "---|" * len(cells), flush=True)


if __name__ == "__main__":
    print(json.dumps(_run(sys.argv[2:], float(sys.argv[1]))))
