"""Certificates as documents, and what is true of their instances by brute force."""

import json
import math
from fractions import Fraction

from boxwise import solve
from support.brute_force import brute_force
from support.instances import Raw


def certificate(problem, folder, method="search", **options):
    path = folder / "certificate.json"
    solve(problem, method, certificate=path, threads=1, **options)
    return json.loads(path.read_text())


def true_optimum(instance):
    def cell(text):
        return text if instance["problem"] in ("cover", "identify") else math.inf if text == "inf" else Fraction(text)

    return brute_force(
        Raw(
            instance["problem"],
            [list(map(cell, row["values"])) for row in instance["scenarios"]],
            [Fraction(row["weight"]) for row in instance["scenarios"]],
            [Fraction(box["cost"]) for box in instance["boxes"]],
            Fraction(instance.get("threshold", 0)),
        )
    )
