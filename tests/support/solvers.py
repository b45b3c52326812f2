"""The ILP back ends that are installed here, as test parameters."""

from importlib.util import find_spec

import pytest


def _has_cbc():
    if not find_spec("pulp"):
        return False
    import pulp

    return bool({"PULP_CBC_CMD", "COIN_CMD"} & set(pulp.listSolvers(onlyAvailable=True)))


_INSTALLED = {
    "cpsat": find_spec("ortools"),
    "scip": find_spec("ortools"),
    "highs": find_spec("pulp") and find_spec("highspy"),
    "cbc": _has_cbc(),
}


def needs(solver):
    return pytest.mark.skipif(not _INSTALLED[solver], reason=f"{solver} is not installed")


SOLVERS = [pytest.param(solver, marks=needs(solver)) for solver in _INSTALLED]
