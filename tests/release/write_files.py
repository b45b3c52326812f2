"""Writes files/. Run it with the Python that has release 0.1.0 (commit c5001de) installed, and with no other."""

import gzip
import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import boxwise

HERE = Path(__file__).resolve().parent


def save_instances():
    tables = {
        "pandora": boxwise.load("trips.csv"),
        "threshold": boxwise.load("trips.csv", "threshold", threshold="19/2"),
        "maximize": boxwise.load("rewards.csv", maximize=True),
        "cover": boxwise.load("sets.csv", "cover"),
        "identify": boxwise.load("faults.csv", "identify"),
    }
    for name, table in tables.items():
        for ending in ("json", "csv", "npz"):
            boxwise.save(table, f"{name}.{ending}")
    boxwise.save(boxwise.load("shops.json"), "mixture.json")
    boxwise.save(boxwise.load("shops.json", "threshold", threshold=5), "mixture-threshold.json")
    boxwise.save(boxwise.load("shops.json", maximize=True), "mixture-maximize.json")
    result = boxwise.solve(tables["pandora"])
    boxwise.save(result, "saved.result.json")
    boxwise.save(result.policy, "pandora.policy.json")


def save_baselines():
    """The release writes all its baselines at once, so this keeps the smallest entry of each sort."""
    from boxwise.experiments.baselines import storage

    sorts = {}
    for entry in sorted(storage.read_entries(), key=lambda entry: entry["rows"] * entry["boxes"]):
        sorts.setdefault((entry["problem"], entry["mixture"], "hunt" in entry), entry)
    storage.write_entries(sorts.values(), "baselines.json")
    storage.write_worst_cases(
        sorted(storage.read_worst_cases(), key=lambda c: len(json.dumps(c)))[:2], "worst-cases.json"
    )


def run_commands():
    for line in (HERE / "commands.txt").read_text().splitlines():
        if line and not line.startswith("#"):
            command, _, output = line.partition(" > ")
            done = subprocess.run([sys.executable, "-m", "boxwise", *shlex.split(command)], capture_output=True)
            if done.returncode != ("rejected" in output):
                sys.exit(f"{line}\n{done.stderr.decode()}")
            if output:
                Path(output).write_bytes(done.stdout)


def compress():
    """The release reads gzipped files, and leaves the packing to the user."""
    for name in ("pandora.csv", "cover.json", "pandora.result.json"):
        Path(f"{name}.gz").write_bytes(gzip.compress(Path(name).read_bytes(), mtime=0))


if __name__ == "__main__":
    shutil.copytree(HERE / "inputs", HERE / "files")
    os.chdir(HERE / "files")
    save_instances()
    save_baselines()
    run_commands()
    compress()
