"""A kind of problem is one object, which other code asks."""

import ast
from fractions import Fraction
from pathlib import Path

import pytest

import boxwise
from boxwise import InfeasiblePolicy, Node, NotApplicable, Policy, Problem, evaluate, solve
from boxwise.exact.reference import reference
from boxwise.model import kinds
from boxwise.model.budget import Budget
from boxwise.model.kinds.base import Kind

SOURCE = Path(boxwise.__file__).parent


def test_only_the_checker_compares_the_name_of_a_kind():
    def names_a_kind(node):
        return any(isinstance(part, ast.Constant) and part.value in kinds.KINDS for part in ast.walk(node))

    found = [
        f"{path.relative_to(SOURCE)}:{node.lineno}"
        for path in SOURCE.rglob("*.py")
        if path.parent.name != "checker"  # it shares nothing
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Compare) and any(map(names_a_kind, node.comparators)) and "kind" in ast.dump(node.left)
    ]
    assert found == []


class Shortlist(Kind):
    """Stop once two scenarios at most are left."""

    name = "shortlist"
    seeks_answer = True

    def is_settled(self, table, rows):
        return len(rows) <= 2


def test_a_new_kind_is_read_evaluated_and_solved_by_the_reference(monkeypatch):
    monkeypatch.setitem(kinds._BY_NAME, "shortlist", Shortlist())
    problem = Problem([["a", "x"], ["a", "y"], ["b", "z"], ["b", "w"]], "shortlist", costs=[2, 3])
    policy = reference(problem, Budget()).policy
    assert evaluate(problem, policy).cost == Fraction(2)
    with pytest.raises(InfeasiblePolicy, match="stops where that is not allowed"):
        evaluate(problem, Policy([Node()]))
    with pytest.raises(NotApplicable, match="serves pandora"):  # its bounds need not hold for the new kind
        solve(problem)
