"""Writes recorded/. In tests/, run `python -m release.write_records` with release 0.1.0 (commit c5001de) installed."""

import argparse
import json
import os
import tempfile
from importlib import import_module

from release.calls import CALLS
from release.readings import READINGS
from release.recording import HERE, record
from release.runs import RUNS, copy_files, outcome


def flags():
    """Each command's flags, with their choices."""
    found = {}
    for command in import_module("boxwise.cli.main").COMMANDS:
        parser = argparse.ArgumentParser(add_help=False)
        import_module(f"boxwise.cli.{command}").add_arguments(parser)
        found[command] = {flag: list(one.choices or ()) for one in parser._actions for flag in one.option_strings}
    return found


def write(name, records):
    lines = (f"{json.dumps(key)}: {json.dumps(item, ensure_ascii=False)}" for key, item in records.items())
    (HERE / "recorded" / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    signed = set()
    with tempfile.TemporaryDirectory() as folder:
        copy_files(folder)
        os.chdir(folder)
        write("calls", {name: record(call(), signed) for name, call in CALLS.items()})
        write("readings", {name: record(read(), signed) for name, read in READINGS.items()})
        write("runs", {line: record(outcome(line), signed) for line in RUNS})
        write("flags", flags())
