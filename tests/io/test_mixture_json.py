import json

import pytest

from boxwise import InputError, Mixture
from boxwise.io.documents.instances import instance_from_json, instance_to_json
from boxwise.io.documents.mixtures import mixture_from_json
from support.mixtures import random_mixture

DOCUMENT = {
    "format": "boxwise-instance/1",
    "problem": "threshold",
    "threshold": 10,
    "boxes": [{"name": "b0", "cost": 1}, {"name": "b1", "cost": 2}],
    "components": [
        {"weight": "1/2", "boxes": [{"0": "1/4", "30": "3/4"}, {"5": 1}]},
        {"weight": "1/2", "boxes": [{"30": 1}, {"5": "1/2", "40": "1/2"}]},
    ],
}
FIELDS = ("kind", "threshold", "ceiling", "boxes", "costs", "names", "masses", "labels", "outcomes", "denominators")


def test_a_mixture_survives_json():
    mixtures = [random_mixture(kind, seed).mixture() for kind in ("pandora", "threshold") for seed in range(20)]
    for mixture in [*mixtures, Mixture([[{-1: 0.1, 2.5: 0.9}], [{3: 1}]], names=["dry", "wet"], maximize=True)]:
        copy = instance_from_json(json.loads(json.dumps(instance_to_json(mixture))))
        assert [getattr(copy, name) for name in FIELDS] == [getattr(mixture, name) for name in FIELDS]


@pytest.mark.parametrize(
    ("components", "message"),
    [
        ({}, "must be a list"),
        ([3], "component 1 .* expected an object"),
        ([{"boxes": {"1": 1}}], 'a list "boxes"'),
        ([{"boxes": [{"1": 1}], "wieght": 1}], "unknown key 'wieght'"),
        ([{"boxes": [{"1": 1}], "weight": 1}, {"boxes": [{"1": 1}]}], 'component 2 .* no "weight"'),
        ([{"boxes": [{"1": 1}], "weight": True}], "not a number"),
        ([{"boxes": [{"1": 1}], "name": []}], "must be text"),
        ([{"boxes": [{"1": None}]}], "box 'b0': .* missing"),
    ],
)
def test_bad_components_are_refused(components, message):
    with pytest.raises(InputError, match=message):
        mixture_from_json(components, "pandora")


@pytest.fixture
def path(tmp_path):
    (tmp_path / "mixture.json").write_text(json.dumps(DOCUMENT))
    return tmp_path / "mixture.json"


@pytest.mark.parametrize("method", ["search", "reference", "mixture-dp"])
def test_the_command_solves_a_mixture(cli, path, method):
    assert (
        cli("solve", path, "--method", method, "--json").json["cost"] == "9/2"
    )  # 2 for b1, then 10 a quarter of the time


def test_the_command_reports_separation_and_refuses_a_wrong_one(cli, path):
    details = cli("solve", path, "--json").json["details"]
    assert (details["separation"], details["informative"]) == ("1/4", ["b0", "b1"])
    run = cli("solve", path, "--method", "mixture-dp", "--epsilon", "0.3")
    assert run.code == 2 and "box 'b0', components 1 ('c0') and 2 ('c1')" in run.err


def test_compare_measures_the_dp(cli, path, clock):
    rows = cli("compare", path, "--json").json["methods"]
    assert [row["cost"] for row in rows if row["method"] == "mixture-dp"] == ["9/2"]
