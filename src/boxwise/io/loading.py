"""`load`: a problem from a file."""

import csv
from pathlib import Path

from boxwise.core.problem import Problem
from boxwise.io.instance_json import instance_from_json
from boxwise.io.json_documents import parse_json


def load(path, problem=None, *, threshold=None, cost=None, maximize=False, merge=True):
    if str(path).endswith(".json"):
        return instance_from_json(parse_json(Path(path).read_text()))
    with open(path, newline="") as file:
        header, *rows = csv.reader(file)
    start = 1 + (header[1] == "weight")
    if rows[0][0] == "cost":
        cost = rows.pop(0)[start:]
    return Problem(
        [row[start:] for row in rows],
        problem or "pandora",
        boxes=header[start:],
        scenarios=[row[0] for row in rows],
        weights=[row[1] for row in rows] if start == 2 else None,
        costs=cost,
        threshold=threshold,
        maximize=maximize,
        merge=merge,
    )


def load_policy(path):
    from boxwise.core.policy import Policy

    document = parse_json(Path(path).read_text())
    return Policy.from_json(document.get("policy", document))
