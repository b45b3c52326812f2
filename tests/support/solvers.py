"""The ILP back ends that are installed here, as test parameters."""

from importlib.util import find_spec
from shutil import which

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
    "glpk": find_spec("pulp") and which("glpsol"),
    "gurobi": find_spec("pulp") and find_spec("gurobipy"),
}


def needs(solver):
    return pytest.mark.skipif(not _INSTALLED[solver], reason=f"{solver} is not installed")


ALL_SOLVERS = [pytest.param(solver, marks=needs(solver)) for solver in _INSTALLED]
# GLPK gives no duals, and Gurobi's free licence takes small models only.
SOLVERS = [one for one in ALL_SOLVERS if one.values[0] not in ("glpk", "gurobi")]
