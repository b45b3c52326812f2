"""No false claim passes in a `boxwise-certificate/1`. The stored proofs are from the release that wrote them."""

import copy
import functools
import itertools
import json
import random
from fractions import Fraction
from pathlib import Path

import pytest

from boxwise import Problem, grow_policy, solve
from boxwise.certificates.checker import Rejected, Unreadable, check, read
from boxwise.certificates.checker.first_version import FIRST_FORMAT, OldRules
from boxwise.certificates.checker.instances import Instance
from boxwise.certificates.checker.reading import Reader, sealed
from boxwise.certificates.checker.table import Table
from boxwise.certificates.checker.texts import INF
from boxwise.io.documents.instances import instance_from_json, instance_to_json
from boxwise.model.policy import without_answers
from support.certificates import random_edit, true_optimum
from support.instances import KINDS, random_problem

TINY = Fraction(1, 10**30)


def certificate(problem):
    """An optimal policy, with no steps."""
    result = solve(problem, "reference")
    claims = {"policy": without_answers(result.policy).to_json(), "cost": str(result.cost), "lower_bound": "0"}
    return {"format": FIRST_FORMAT, "instance": instance_to_json(problem), **claims}


def old_rules(document):
    instance = Instance(document, has_variants=False)
    return OldRules(instance, Table(Reader(sealed(instance.encoded_table()))))


@pytest.fixture(scope="module", params=KINDS)
def original(request):
    document = read(Path(__file__).with_name("first_version") / f"{request.param}.json")
    assert check(document).optimal and len(document["proof"]) > 3
    return instance_from_json(document["instance"]), document


@pytest.fixture
def honest(original):
    return copy.deepcopy(original[1])


@pytest.fixture
def worse(original, honest):
    """A dearer policy with its true cost, called optimal."""
    problem = original[0]
    result = solve(problem, open_all)
    assert result.cost > Fraction(honest["cost"])
    policy = without_answers(result.policy).to_json()
    return honest | {"policy": policy, "cost": str(result.cost), "lower_bound": str(result.cost)}


def open_all(problem):
    return grow_policy(problem, lambda state: len(state.opened) if len(state.opened) < len(problem.boxes) else None)


def root_claim(document):
    mass = sum(int(row["weight"]) for row in document["instance"]["scenarios"])
    return document["proof"][-1] | {"bound": str(Fraction(document["lower_bound"]) * mass)}


def rejected(document, message):
    with pytest.raises(Rejected, match=message) as caught:
        check(document)
    assert not isinstance(caught.value, Unreadable)


def test_a_raised_lower_bound(honest):
    rejected(honest | {"lower_bound": str(Fraction(honest["lower_bound"]) + TINY)}, "steps give a lower bound of")


@pytest.mark.parametrize("change", [TINY, -TINY])
def test_a_changed_cost(honest, change):
    rejected(honest | {"cost": str(Fraction(honest["cost"]) + change)}, "policy: it costs")


def test_a_raised_step_is_named(honest):
    for index, step in enumerate(honest["proof"]):
        steps = list(honest["proof"])
        steps[index] = step | {"bound": str(100 * Fraction(step["bound"]) + 100)}
        rejected(honest | {"proof": steps}, f"step {index}: it claims")
    honest["proof"][-1]["bound"] = str(Fraction(honest["proof"][-1]["bound"]) + TINY)
    rejected(honest, f"step {len(honest['proof']) - 1}: it claims")


def test_missing_states(honest):
    rejected(honest | {"proof": honest["proof"][-1:]}, "step 0: it claims")
    rejected(honest | {"proof": honest["proof"][:-1]}, "steps give a lower bound of")
    del honest["proof"]
    rejected(honest, "steps give a lower bound of")


def test_a_step_may_not_lean_on_a_later_one(honest):
    rejected(honest | {"proof": honest["proof"][::-1]}, "step 0: it claims")


def test_a_worse_policy_called_optimal(worse):
    rejected(worse, "steps give a lower bound of")
    rejected(worse | {"proof": [*worse["proof"], root_claim(worse)]}, "it claims")


def test_a_claim_that_leans_on_itself(worse):
    rejected(worse | {"proof": [root_claim(worse)] * 3}, "step 0")


def test_a_free_box_that_changes_nothing_gives_no_circle():
    document = certificate(Problem([["a", "*", "x"], ["a", "x", "*"]], "cover", costs=[0, 1, 1]))
    steps = [{"rows": [0, 1], "price": "inf", "bound": "4"}] * 2
    rejected(document | {"proof": steps, "lower_bound": "2"}, "step 0")


@pytest.mark.parametrize(
    "rows",
    [
        lambda r: r + r,
        lambda r: r[::-1],
        lambda r: [-1, *r],
        lambda r: [*r, 99],
        lambda r: [],
        lambda r: [False, *r[1:]],
        lambda r: [0.0, *r[1:]],
        lambda r: [r],
    ],
)
def test_rows_counted_twice_or_out_of_the_table(worse, rows):
    claim = root_claim(worse)
    rejected(worse | {"proof": [claim | {"rows": rows(claim["rows"])}]}, "step 0: its rows")


def test_a_bound_at_one_price_does_not_serve_another():
    document = certificate(Problem([[0, 9], [9, 0]], "threshold", threshold=1, costs=2))
    steps = [{"rows": [0, 1], "price": "100", "bound": "5"}]
    assert check(document | {"proof": steps, "lower_bound": "1"}).optimal
    rejected(document | {"proof": steps, "lower_bound": "5/2"}, "lower bound of 1,")
    rejected(document | {"proof": [steps[0] | {"price": "1"}]}, "but stopping")
    rejected(document | {"proof": [steps[0] | {"price": "1/2"}]}, "price is none")


def test_an_instance_with_a_better_box(honest):
    instance = honest["instance"]
    instance["boxes"].append({"name": "oracle", "cost": "1/100"})
    for index, row in enumerate(instance["scenarios"]):
        row["values"].append({"cover": "*", "identify": str(index)}.get(instance["problem"], "0"))
    rejected(honest, "opening 'oracle'")


def test_an_instance_with_a_cheaper_twin(honest):
    instance = honest["instance"]
    first = [box["name"] for box in instance["boxes"]].index(honest["policy"]["nodes"][0]["open"])
    instance["boxes"].append({"name": "twin", "cost": "0"})
    for row in instance["scenarios"]:
        row["values"].append(row["values"][first])
    rejected(honest, "opening 'twin'")


def test_infeasible_policies(honest):
    root, nodes = honest["policy"]["nodes"][0], honest["policy"]["nodes"]
    outcome = next(iter(root["next"]))
    for node, message in [
        (root | {"open": "nope"}, "unknown box"),
        (root | {"open": ["b0"]}, "unknown box"),
        (root | {"next": {}}, "no branch"),
        (root | {"next": dict.fromkeys(root["next"], 0)}, "twice"),
        *((root | {"next": root["next"] | {outcome: to}}, "no node") for to in (-1, len(nodes), True, "1", 1.0)),
        (root | {"stop": True}, "unknown field"),
        ({"stop": 1}, "needs the fields"),
    ]:
        rejected(honest | {"policy": {"nodes": [node, *nodes[1:]]}}, f"policy: .*{message}")
        rejected(honest | {"witness": {"nodes": [node, *nodes[1:]]}}, f"witness: .*{message}")
    rejected(honest | {"policy": {"nodes": []}}, "no nodes")
    rejected(honest | {"policy": {"nodes": [{"stop": True}]}, "cost": "0", "lower_bound": "0"}, "policy: ")


@pytest.mark.parametrize(
    ("rows", "options", "holds"),
    [
        ([[0, 9], [9, 0]], {}, True),
        ([[0, 9], [9, 0]], {"weights": [1, 2]}, False),
        ([[0, 9], [9, 0]], {"costs": [1, 2]}, False),
        ([[0, 9], [9, 1]], {}, False),
        ([[0, 9, 5], [9, 0, 6]], {}, False),
    ],
)
def test_a_symmetry_keeps_weights_costs_and_cells(rows, options, holds):
    document = certificate(Problem(rows, **options)) | {"symmetries": [[1, 0]]}
    if holds:
        assert check(document).cost == Fraction(3, 2)
    else:
        rejected(document, "symmetry 0 is none")


def test_forged_uses_of_a_symmetry():
    document = certificate(Problem([[0, 9], [9, 0]])) | {"symmetries": [[1, 0]], "lower_bound": "0"}
    first = {"rows": [0], "price": "9", "bound": "1"}
    mirrored = {"rows": [1], "price": "9", "bound": "1", "via": [0]}
    assert check(document | {"proof": [first, mirrored]}).steps == 2
    for change in ({"bound": "2"}, {"price": "inf"}, {"via": [0, 0]}, {"via": []}, {"rows": [0, 1]}):
        rejected(document | {"proof": [first, mirrored | change]}, "step 1: .* its image")
    for via in ([1], [-1], [False], 0):
        rejected(document | {"proof": [first, mirrored | {"via": via}]}, "step 1: ")
    rejected(document | {"proof": [first | {"via": [0]}, mirrored]}, "step 0: ")  # each leans on the other
    for image in ([0, 0], [0], [0, 1, 2], [-1, 0], [True, False], "10", None):
        rejected(document | {"symmetries": [image]}, "symmetry 0 is none")


def test_two_spellings_of_one_value_are_no_hint():
    document = certificate(Problem([[5, 0, 9], [5, 9, 0]]))
    for spelling in ("10/2", "05", "5/1", "5.0", " 5", "+5", "٥"):
        document["instance"]["scenarios"][0]["values"][0] = spelling
        with pytest.raises(Unreadable):
            check(document)


def test_a_ceiling_below_a_reward():
    with pytest.raises(Unreadable, match="above the ceiling"):
        check(certificate(Problem([[5, 1], [-2, 9]], maximize=True)) | {"ceiling": "8"})


def all_states(table):
    rows = range(len(table.cells))
    prices = sorted({*table.prices, table.root[1]})
    return [table.state(s, p) for size in rows for s in itertools.combinations(rows, size + 1) for p in prices]


@functools.cache
def strongest(kind, seed):
    """The text of a certificate whose forger has pushed every state as far as the checker lets it go."""
    document = certificate(random_problem(kind, seed, scenarios=5, boxes=3))
    table, proved, steps = old_rules(document), {}, []
    for rows, price in all_states(table):
        step = {"rows": list(rows), "price": "inf" if price == INF else str(Fraction(price, table.scale))}
        accepted, refused = 0, 40 * table.unit
        while refused - accepted > 1:
            middle = (accepted + refused) // 2
            try:
                table.checked(step | {"bound": str(Fraction(middle, table.scale))}, proved, [])
                accepted = middle
            except Rejected:
                refused = middle
        proved[rows, price] = accepted
        steps.append(step | {"bound": str(Fraction(accepted, table.scale))})
    low = Fraction(proved[table.root], table.unit)
    needed = {table.root}
    for state in reversed(proved):
        needed |= {child for move in table.moves(state)[0] for child in move.children} if state in needed else set()
    steps = [step for state, step in zip(all_states(table), steps, strict=True) if state in needed]
    return json.dumps(document | {"lower_bound": str(low), "proof": steps})


@pytest.mark.parametrize("kind", KINDS)
def test_the_strongest_proof_that_the_checker_takes_gives_exactly_the_optimum(kind):
    for seed in range(8):
        document = json.loads(strongest(kind, seed))
        assert check(document).lower_bound == true_optimum(document["instance"])


@pytest.mark.parametrize("kind", KINDS)
def test_simple_bounds_never_exceed_the_plain_recursion(kind):
    for seed in range(60):
        table = old_rules({"instance": instance_to_json(random_problem(kind, seed, scenarios=10, boxes=5))})

        @functools.cache
        def total(rows, price, table=table):
            if price == 0 or (table.kind == "identify" and len(rows) == 1):
                return 0
            mass = sum(table.weights[row] for row in rows)
            options = [mass * price]
            for box, cost in enumerate(table.costs):
                seen = {table.cells[row][box] for row in rows}
                after = [
                    (tuple(r for r in rows if table.cells[r][box] == o), min(price, table.prices[o])) for o in seen
                ]
                if after != [(rows, price)]:
                    options.append(mass * cost + sum(total(*child) for child in after))
            return min(options)

        pending, met = [table.root], set()
        for state in pending:
            moves, reach = table.moves(state)
            children = {child for move in moves for child in move.children}
            assert all(table.simple_bound(each, reach) <= total(*each) for each in (state, *children))
            pending += children - met
            met |= children


@pytest.mark.parametrize("kind", KINDS)
def test_whatever_survives_random_edits_is_true(kind):
    r, survivors = random.Random(kind), 0
    for seed in range(8):
        text = strongest(kind, seed)
        for _ in range(100):
            document = random_edit(json.loads(text), r)
            try:
                verdict = check(document)
            except Rejected:
                continue
            survivors += 1
            assert verdict.lower_bound <= true_optimum(document["instance"]) <= verdict.upper_bound <= verdict.cost
    assert survivors > 15


@pytest.mark.parametrize(
    "edit",
    [
        lambda text: "",
        lambda text: "[]",
        lambda text: text[: len(text) // 2],
        lambda text: text + text,
        lambda text: "[" * 200_000,
        lambda text: text.replace(FIRST_FORMAT, "boxwise-certificate/3"),
        lambda text: text.replace('"cost": ', '"cost": "0", "cost": ', 1),
        lambda text: text.replace('"cost": ', '"optimal": true, "cost": ', 1),
        lambda text: text.replace('"problem": ', '"components": [], "problem": ', 1),
        lambda text: text.replace('"name": "b1"', '"name": "b0"'),
        *(
            lambda text, junk=junk: text.replace('"weight": "3"', f'"weight": {junk}')
            for junk in (
                '"1e999999999"',
                "1e999999999",
                "3.0",
                "NaN",
                "true",
                '"0"',
                '"-3"',
                '"3/0"',
                '"inf"',
                '"3\\n"',
            )
        ),
        lambda text: text.replace('"weight": "3"', '"weight": ' + "9" * 200_000),
        lambda text: text.replace('"weight": "3"', f'"weight": "{"9" * 200_000}"'),
    ],
)
def test_files_that_are_no_certificate(tmp_path, edit):
    text = json.dumps(certificate(Problem([[0, 12], [25, 0]], weights=[3, 1])))
    (tmp_path / "edited").write_text(edit(text))
    with pytest.raises(Unreadable):
        check(read(tmp_path / "edited"))
