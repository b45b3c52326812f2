"""One proof on a Dask cluster on loopback, by its number of one-thread workers, beside one local thread.

    python benchmarks/cluster.py [--workers 1,2] [--answers ANSWERS.txt --guesses GUESSES.txt] [-- FILE FLAGS...]

With word lists it solves Wordle, and after `--` any file with the flags of `solve`. Otherwise it takes two rungs.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from distributed import Client
from measure import BOXWISE, measure, print_row
from rungs import CODE_GAMES, TABLES, wordle_rungs

_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def cluster_of(workers: int) -> Iterator[str]:
    """The scheduler's address, once all workers have joined."""
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        contact = Path(folder) / "scheduler.json"

        def start(program: str, *words: str) -> None:
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *_LOOPBACK, *words]
            environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": folder}
            process = stack.enter_context(subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)

        start("scheduler", "--port", "0", "--scheduler-file", str(contact))
        deadline = time.monotonic() + 60
        while not (contact.exists() and contact.read_text().rstrip().endswith("}")):
            if time.monotonic() > deadline:
                sys.exit("the scheduler did not start")
            time.sleep(0.1)
        address = json.loads(contact.read_text())["address"]
        for _ in range(workers):
            start("worker", address, "--nthreads", "1", "--no-nanny")
        with Client(address) as client:
            client.wait_for_workers(workers, timeout=60)
        yield address


def compare(name: str, words: list[object], counts: list[int]) -> None:
    """The last column is Amdahl's: the most that any number of workers could gain over one, at these task sizes."""
    command = [*BOXWISE, "solve", *words, "--json", "--threads", 1]
    alone = measure(command, quiet=True)
    optimum = json.loads(alone.output)["cost"]
    print_row(name, "none", f"{alone.seconds:.1f} s", "", f"{alone.cpu_seconds:.1f} s", *[""] * 5)
    first = None
    for workers in counts:
        with cluster_of(workers) as address:
            run = measure([*command, "--scheduler", address], quiet=True)
        result = json.loads(run.output)
        if (result["status"], result["cost"]) != ("optimal", optimum):
            sys.exit(f"{name}: {workers} workers gave {result['status']} {result['cost']}, not {optimum}")
        facts, first = result["details"], first or run.seconds
        total, median, longest = (facts.get(f"{size}_seconds", 0) for size in ("task", "median_task", "longest_task"))
        print_row(
            name,
            workers,
            f"{run.seconds:.1f} s",
            f"{first / run.seconds:.2f}",
            f"{run.cpu_seconds:.1f} s",
            f"{total:.1f} s",
            f"{facts['tasks']} ({facts.get('subproblems', 0)}, {facts.get('splits', 0)})",
            f"{median:.2f} s",
            f"{longest:.2f} s",
            f"{(run.cpu_seconds + total) / (run.cpu_seconds + longest):.1f}",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--workers", default="1,2")
    parser.add_argument("--answers", type=Path)
    parser.add_argument("--guesses", type=Path)
    parser.add_argument("words", nargs="*")
    args = parser.parse_args()
    counts = [int(count) for count in args.workers.split(",")]
    heads = ("Wall time", "Gain", "Client's CPU", "Tasks' CPU", "Tasks (subproblems, splits)", "Median", "Longest")
    print_row("Instance", "Workers", *heads, "Most gain", header=True)
    if args.words:
        compare(Path(args.words[0]).stem, args.words, counts)
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rungs = wordle_rungs(args.answers, args.guesses, folder)[-1:] if args.answers else [TABLES[1], CODE_GAMES[-1]]
        for rung in rungs:
            compare(rung.name, [rung.write(folder)[0]], counts)


if __name__ == "__main__":
    main()
