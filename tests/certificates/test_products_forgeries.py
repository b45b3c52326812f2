"""False and malformed direct certificates. Most are one change away from a true one."""

import copy
import random
from contextlib import suppress
from fractions import Fraction

import pytest

from boxwise.certificates.checker import Rejected, Unreadable, check, products

STOP = {"stop": True}


def certificate(problem, costs, rows, nodes, cost, proof=(), **terms):
    boxes = [{"name": f"b{box}", "cost": str(amount)} for box, amount in enumerate(costs)]
    key, cells = ("scenarios", "values") if problem == "identify" else ("components", "boxes")
    instance = {"format": "boxwise-instance/2", "problem": problem, "boxes": boxes, **terms}
    instance[key] = [{"weight": "1", cells: copy.deepcopy(row)} for row in rows]
    claims = {"format": "boxwise-certificate/2", "cost": cost, "lower_bound": cost}
    return claims | {"instance": instance, "policy": {"nodes": copy.deepcopy(nodes)}, "proof": list(proof)}


def opens(box, **branches):
    return {"open": f"b{box}", "next": {label.lstrip("_"): child for label, child in branches.items()}}


def mixture():
    """The example of docs/proofs/product-certificates.md."""
    rows = [[{"0": "1/2", "20": "1/2"}, {"20": "1"}], [{"20": "1"}, {"0": "1/2", "20": "1/2"}]]
    nodes = [opens(0, _0=2, _20=1), opens(1, _0=2, _20=2), STOP]
    return certificate("threshold", [1, 2], rows, nodes, "15/2", [[], [0, "b0", "20"]], threshold="10")


def trees():
    """The example of docs/proofs/uncertain-cells.md, in which the second box costs 3."""
    rows = [list("001"), list("100"), [["0", "1"], "1", "1"], list("010")]
    nodes = [opens(2, _0=1, _1=2), opens(0, _0=3, _1=3), opens(1, _0=3, _1=3), STOP]
    return certificate("identify", [1, 3, 1], rows, nodes, "3", [[], [0, "b0", "0"], [0, "b2", "1"]])


def inspection():
    """Two boxes of 0 or 100. One is opened, and the other taken unopened after a 100."""
    nodes = [opens(0, _0=1, _100=2), STOP | {"take": ""}, STOP | {"take": "b1"}]
    return certificate("pandora", [1, 1], [[{"0": "1/2", "100": "1/2"}] * 2], nodes, "26", optional_inspection=True)


def changed(document, place, value):
    *path, last = (int(key) if key.isdigit() else key.lstrip("_") for key in place.split("."))
    part = document
    for key in path:
        part = part[key]
    part[last] = value
    return document


@pytest.mark.parametrize("make", [mixture, trees, inspection])
def test_the_true_ones_hold_and_claim_all_that_they_can(make):
    assert check(make()).optimal
    more = str(Fraction(make()["cost"]) + Fraction(1, 10**40))
    with pytest.raises(Rejected, match="its steps give a lower bound of"):
        check(changed(make(), "lower_bound", more))
    with pytest.raises(Rejected, match="policy: it costs"):
        check(changed(make(), "cost", more))


FALSE = [
    (mixture, "proof", [], "lower bound of 13/2, not 15/2"),
    (mixture, "proof", [[]], "lower bound of 7, not 15/2"),
    (trees, "proof", [[]], "its steps give a lower bound"),
    (mixture, "proof", [[0, "b0", "20"]], "step 0: it follows no step"),
    (mixture, "proof", [[], [-1, "b0", "20"]], "step 1: it follows no step"),
    (mixture, "proof", [[], [0, "b9", "20"]], "unknown box"),
    (mixture, "proof", [[], [0, "b0", "20"], [1, "b0", "20"]], "no box to try"),
    (mixture, "proof", [[], [0, "b0", "7"]], "no state follows"),
    (mixture, "policy.nodes.1", opens(0, _0=2, _20=2), "opens a box twice"),
    (mixture, "policy.nodes.1.next._20", 0, "opens a box twice"),
    (mixture, "policy.nodes.1", opens(1, _20=2), "in component 1 it has no branch"),
    (mixture, "policy.nodes.1.next._20", 3, "leads to no node"),
    (mixture, "policy.nodes.2", STOP | {"take": "b1"}, "unknown field"),
    (mixture, "instance.max_depth", 1, "more boxes than the cap"),
    (mixture, "witness", {"nodes": [opens(0, _0=0, _20=0)]}, "witness: in component 0 it opens a box twice"),
    (trees, "policy.nodes.0.next._1", 3, "in scenario 0 it stops with a rival left"),
    (trees, "policy.nodes.0.next._1", 1, "stops with a rival left"),
    (inspection, "instance.components.0.boxes.1", {"0": "1/2", "inf": "1/2"}, "stops where that is not allowed"),
    (inspection, "policy.nodes.0", STOP | {"take": ""}, "stops where that is not allowed"),
]


@pytest.mark.parametrize(("make", "place", "value", "message"), FALSE)
def test_a_false_claim_is_rejected(make, place, value, message):
    with pytest.raises(Rejected, match=message) as refusal:
        check(changed(make(), place, value))
    assert not isinstance(refusal.value, Unreadable)


def first_box(problem, costs, rows, labels, cost, **terms):
    """It claims that opening b0 and stopping is optimal, with a step on the root."""
    return certificate(problem, costs, rows, [opens(0, **dict.fromkeys(labels, 1)), STOP], cost, [[]], **terms)


HALF, MOST = {"0": "1/2", "20": "1/2"}, {"0": "9/10", "20": "1/10"}
BETTER = {
    "stopping": first_box("threshold", [6], [[HALF]], ["0", "20"], "11", threshold="10"),
    "stopping with no rivals": first_box("identify", [1], [["a"], [["a", "b"]]], "ab", "1"),
    "no twin by its chances": first_box("threshold", [1, 1], [[HALF, MOST]], HALF, "6", threshold="10", max_depth=1),
    "no twin by its cost": first_box("threshold", [2, 1], [[HALF, HALF]], HALF, "7", threshold="10", max_depth=1),
    "a sure box is not idle": first_box("pandora", [1, 1], [[{"9": "1"}, {"3": "1"}]], "9", "10"),
    "taking a box unopened": first_box("pandora", [1], [[HALF]], HALF, "11", optional_inspection=True),
    "three outcomes": first_box("identify", [3, 2], [[["a", "d"], "a"], ["b", "b"], ["c", "c"]], "abcd", "3"),
}


@pytest.mark.parametrize("name", BETTER)
def test_no_rule_hides_a_better_policy(name):
    with pytest.raises(Rejected, match="its steps give a lower bound"):
        check(BETTER[name])


def test_a_friend_of_two_groups_joins_neither_and_a_dear_box_is_not_charged():
    rows = [["1", "0", "1"], ["0", ["0", "1"], "0"], ["0", "0", "0"], ["1", "1", "1"]]
    document = certificate("identify", [1, 1, 9], rows, [opens(0, _0=2, _1=1), opens(1, _0=2, _1=2), STOP], "42/31")
    for row, weight, name in zip(document["instance"]["scenarios"], (1, 10, 10, 10), "pqpr", strict=True):
        row |= {"weight": weight, "class": name}
    assert check(document).optimal
    with pytest.raises(Rejected, match="its steps give a lower bound of 42/31"):
        check(document | {"lower_bound": "43/31"})


def test_paths_that_meet_keep_the_rivals_of_each():
    with pytest.raises(Rejected, match="stops with a rival left"):
        check(first_box("identify", [1, 1], [[["0", "1"], "p"], [["0", "2"], "q"]], "012", "1"))


MALFORMED = [
    (mixture, "instance.components.0.boxes.0", {"0": "1/2", "20": "2/3"}, "sum to 1"),
    (mixture, "instance.components.0.boxes.0", {"0": "0", "20": "1"}, "above 0"),
    (mixture, "instance.components.0.boxes.0", {"0": "-1", "20": "2"}, "no number"),
    (mixture, "instance.components.0.boxes.0", {"0": "1/2", "40/2": "1/2"}, "shortest form"),
    (mixture, "instance.components.0.boxes", [{"0": "1"}], "ragged"),
    (mixture, "instance.components.0.weight", "0", "a weight is zero"),
    (mixture, "instance.components.0.class", "p", "unknown field"),
    (mixture, "instance.scenarios", None, "both components and scenarios"),
    (mixture, "instance.optional_inspection", True, "only `pandora`"),
    (mixture, "optimum", "fixed-order", "unknown field"),
    (mixture, "ceiling", "30", "the ceiling must be the largest reward"),
    (trees, "instance.problem", "cover", "the problem is wrong"),
    (trees, "instance.scenarios.2.values.0", ["0", "0", "1"], "sum to 1"),
    (trees, "instance.scenarios.2.values.0", [], "sum to 1"),
    (inspection, "policy.nodes.2.take", "b0", "takes an open box"),
]


@pytest.mark.parametrize(("make", "place", "value", "message"), MALFORMED)
def test_a_malformed_one_is_no_certificate(make, place, value, message):
    with pytest.raises(Unreadable, match=message):
        check(changed(make(), place, value))


def places(part, prefix=""):
    for key, value in part.items() if isinstance(part, dict) else enumerate(part) if isinstance(part, list) else ():
        yield (place := f"{prefix}_{key}" if isinstance(key, str) else f"{prefix}{key}")
        yield from places(value, f"{place}.")


@pytest.mark.parametrize("make", [mixture, trees, inspection])
def test_any_value_in_any_place_gets_a_verdict_or_a_refusal(make):
    values = [None, True, -1, 0, 1, 10**30, 0.5, "", "0", "inf", "b1", [], [[]], ["0"], {}, {"0": "1"}, STOP]
    r, verdicts = random.Random(0), []
    for place in places(make()):
        for value in r.sample(values, 8):
            with suppress(Rejected):
                verdicts.append(check(changed(make(), place, value)))
    assert verdicts and all(verdict.lower_bound <= verdict.upper_bound for verdict in verdicts)


def test_a_small_file_cannot_ask_for_much_memory():
    own_values = certificate("pandora", [1], [[{str(j): "1"}] for j in range(2_000)], [STOP], "0")
    for document in (own_values, changed(mixture(), "proof", [[]] * 100_000)):
        with pytest.raises(Unreadable, match="more than the memory limit"):
            check(document, megabytes=10)


def test_long_chances_are_refused():
    whole = 10**4_000
    cell = {"0": f"1/{whole}", "1": f"{whole - 1}/{whole}"}
    with pytest.raises(Unreadable, match="the chances are too long"):
        check(certificate("pandora", [1] * 12, [[cell] * 12], [STOP], "0"))


def test_posteriors_that_double_with_each_box_are_refused(monkeypatch):
    monkeypatch.setattr(products, "MOST_POSTERIORS", 500)
    rows = [[{"8": f"1/{n}", "9": f"{n - 1}/{n}"} for n in range(3, 63)], [{"8": "1/2", "9": "1/2"}] * 60]
    nodes = [*(opens(box, _8=box + 1, _9=box + 1) for box in range(60)), STOP]
    with pytest.raises(Unreadable, match="too many states at one depth"):
        check(certificate("pandora", [1] * 60, rows, nodes, "0", optional_inspection=True))
