"""JSON's own faults, the digest, and files that are cut short, damaged or too large."""

import copy
import hashlib
import io
import json
import random
from fractions import Fraction
from pathlib import Path

import pytest

from boxwise import InputError, Problem, load_policy, solve, verify
from boxwise.certificates.checker import Rejected, Unreadable, check, read
from boxwise.certificates.checker.digests import digest
from boxwise.certificates.checker.reading import CHILD, END, FIRST_LINE, NUMBER_BYTES, PRODUCT, SYMMETRY, sealed
from boxwise.certificates.compact import checker_table
from support.certificates import answers, certificate, random_edit, true_optimum
from support.forging import spelled, state
from support.instances import KINDS, random_problem


@pytest.fixture
def example():
    page = (Path(__file__).parents[2] / "docs" / "reference" / "formats.md").read_text(encoding="utf-8")
    return json.loads(page.partition("## Certificates")[2].partition("```json")[2].partition("```")[0])


@pytest.fixture
def compact(tmp_path):
    solve(Problem([[0, 12, 12], [25, 0, 25], [25, 25, 0]], costs=[1, 2, 2]), certificate=tmp_path / "proof")
    return (tmp_path / "proof").read_bytes()


def test_the_specification_s_example_holds(example):
    verdict = check(example)
    assert verdict.optimal and verdict.cost == Fraction(5, 2)


def test_json_may_list_rows_and_boxes_in_any_order(example):
    instance = example["instance"]
    for listed in (instance["boxes"], instance["scenarios"], *(row["values"] for row in instance["scenarios"])):
        listed.reverse()
    example["proof"][0] |= {"rows": [0, 1], "symmetries": [3]}
    example["proof"].insert(0, {"symmetry": 3, "box_images": [1, 0, 2], "row_images": [1, 0, 2]})
    assert check(example).optimal


@pytest.mark.parametrize("change", [{"cost": "2"}, {"cost": "3"}, {"lower_bound": f"{25 * 10**30 + 1}/{10**31}"}])
def test_a_claim_of_json_that_is_false(example, change):
    with pytest.raises(Rejected) as caught:
        check(example | change)
    assert not isinstance(caught.value, Unreadable)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"rows": [2, 1]}, "must ascend"),
        ({"rows": [1, 1]}, "must ascend"),
        ({"rows": [1, 3]}, "places in the instance"),
        ({"rows": [True, 2]}, "places in the instance"),
        ({"price": "0"}, "price is none"),
        ({"price": "25/2"}, "price is none"),
        ({"room": -1}, "no whole number"),
        ({"bound": 6.0}, "no number"),
        ({"shape": {}}, "needs the fields"),
        ({"via": [0]}, "those of no record"),
        ({"parts": "b0"}, "those of no record"),
    ],
)
def test_an_entry_that_is_malformed(example, change, reason):
    example["proof"][0] |= change
    with pytest.raises(Unreadable, match=f"proof: entry 0: .*{reason}"):
        check(example)


@pytest.mark.parametrize(
    "change",
    [{"optimum": "both"}, {"optimum": "best"}, {"order_lower_bound": "9"}, {"symmetries": []}, {"unseen": ["12.0"]}],
)
def test_a_field_that_does_not_belong(example, change):
    with pytest.raises(Unreadable):
        check(example | change)


@pytest.mark.parametrize("kind", KINDS)
def test_whatever_survives_random_edits_of_json_is_true(kind, tmp_path):
    r, survivors = random.Random(kind), 0
    for seed in range(6):
        honest = certificate(random_problem(kind, seed, scenarios=5, boxes=3), tmp_path)
        for _ in range(80):
            try:
                verdict = check(document := random_edit(copy.deepcopy(honest), r))
            except Rejected:
                continue
            survivors += 1
            assert verdict.lower_bound <= true_optimum(document["instance"]) <= verdict.upper_bound <= verdict.cost
    assert survivors > 10


@pytest.mark.parametrize(
    ("labels", "width"),
    [(["*", "aa", "é", '"'], 3), (["*", "aa", "é", '"'], 120), (["*", "b"], 120), (["*", *map(str, range(400))], 120)],
)
def test_the_digest_is_that_of_the_specification(labels, width):
    r = random.Random(width)
    rows = [["*", *r.choices(labels, k=width - 1)] for _ in range(12)]
    weights, costs = [r.choice([1, 2, 10]) for _ in rows], [r.choice(["1", "1/2", "10"]) for _ in range(width)]
    listed = sorted([str(Fraction(weight, sum(weights))), *row] for weight, row in zip(weights, rows, strict=True))
    for cap, more in ((None, []), (7, [{"max_depth": 7}])):
        problem = Problem(rows, "cover", weights=weights, costs=costs, merge=False, max_depth=cap)
        text = json.dumps(["cover", "0", False, costs, listed, *more])
        assert digest(checker_table(problem)) == hashlib.sha256(text.encode()).hexdigest()


def test_the_digest_has_the_classes_and_the_inspection():
    def sha256(*content):
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()

    problem = Problem([["c"], ["a"], ["b"]], "identify", classes=["p", "p", "q"])
    rows = [["1/3", cell] for cell in "abc"]
    assert digest(checker_table(problem)) == sha256("identify", "0", False, ["1"], rows, {"classes": [[0, 2], [1]]})
    problem = Problem([[-3]], maximize=True, optional_inspection=True)
    assert digest(checker_table(problem)) == sha256(
        "pandora", "0", True, ["1"], [["1", "-3"]], {"optional_inspection": True}
    )


def test_a_file_cut_short_or_damaged_anywhere(compact, tmp_path):
    for at in range(0, len(compact), 7):
        for data in (compact[:at], compact[:at] + bytes([compact[at] ^ 4]) + compact[at + 1 :]):
            reason = "checksum is wrong" if at >= len(FIRST_LINE) else "no compact"
            assert all(type(answer) is Unreadable and reason in str(answer) for answer in answers(data, tmp_path))
            for reader in (verify, load_policy):
                with pytest.raises(InputError):
                    reader(tmp_path / "answered")


def test_a_file_cut_short_with_its_checksum_mended(compact, tmp_path):
    body = compact[len(FIRST_LINE) : -4]
    for at in range(0, len(body), 3):
        assert all(type(answer) is Unreadable for answer in answers(sealed(body[:at]), tmp_path))


@pytest.mark.parametrize("sort", ["states", "symmetries"])
def test_a_small_file_cannot_take_more_than_the_memory_limit(sort, tmp_path):
    rows, path = 1_000, tmp_path / "proof"
    solve(Problem([[0]] * rows, costs=0, merge=False), "reference", certificate=path)
    head = path.read_bytes()[len(FIRST_LINE) : -4].removesuffix(spelled((END, 0)))
    records = {
        "states": (state(range(rows)), *[(CHILD, 0, 0, 1)] * 2_000),
        "symmetries": ((SYMMETRY, 0, 0, *range(rows)), *((PRODUCT, slot, 0, 0) for slot in range(2_000))),
    }
    for answer in answers(sealed(head + spelled((*records[sort], END, 0))), tmp_path, megabytes=2):
        assert type(answer) is Unreadable and "proof: it needs more than the memory limit" in str(answer)


def test_one_long_number_cannot_swell_a_small_file():
    boxes = [("", 0, 1)] * 20_000
    data = sealed(spelled((0, 0, 0, "", 3**80_000, 0, [(1, 1)], boxes, [], [("", 1)], bytes(len(boxes)), 0, 0)))
    with pytest.raises(Unreadable, match="memory limit"):
        check(data, megabytes=100)
    with pytest.raises(InputError, match="malformed"):
        load_policy(io.BytesIO(data))


def test_a_file_that_was_taken_for_text(compact, tmp_path):
    (path := tmp_path / "converted").write_bytes(compact.replace(b"\n", b"\r\n"))
    with pytest.raises(InputError, match="line ends"):
        verify(path)


def test_a_number_past_the_limit():
    with pytest.raises(Unreadable, match="a number is too long"):
        check(sealed(b"\x80" * NUMBER_BYTES + b"\x01"))


def test_an_oversized_file_is_refused_unread(tmp_path):
    with open(path := tmp_path / "huge.json", "wb") as file:
        file.write(b"{")
        file.truncate(1 << 30)
    with pytest.raises(Unreadable, match="memory limit"):
        read(path)
    with pytest.raises(InputError, match="no certificate"):
        verify("/dev/zero")
