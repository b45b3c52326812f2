"""How a program reads each stored file. They run in a copy of files/."""

from functools import partial

from release.recording import HERE

import boxwise

KINDS = ("pandora", "threshold", "cover", "identify", "maximize")
# A CSV file holds no problem, so its reader names one.
CSV_TERMS = {
    "pandora.csv": {},
    "pandora.csv.gz": {},
    "threshold.csv": {"problem": "threshold", "threshold": "19/2"},
    "cover.csv": {"problem": "cover"},
    "identify.csv": {"problem": "identify"},
    "maximize.csv": {"maximize": True},
    "generated-sets.csv": {"problem": "cover"},
    "gap.csv": {"problem": "cover"},
}
INSTANCES = [
    *(f"{kind}.{ending}" for kind in KINDS for ending in ("json", "npz")),
    *("mixture.json", "mixture-threshold.json", "mixture-maximize.json", "generated-mixture.json"),
    *("cover.json.gz", "prices.json", "bulls.json", "hard.npz", "hunt.json"),
]


def stored(*patterns):
    return sorted(path.name for pattern in patterns for path in (HERE / "files").glob(pattern))


CERTIFICATES = stored("*.certificate.json")
POLICIES = stored("*.result.json*", "*.policy.json") + CERTIFICATES

READINGS = {
    **{f"load {name}": partial(boxwise.load, name, **terms) for name, terms in CSV_TERMS.items()},
    **{f"load {name}": partial(boxwise.load, name) for name in INSTANCES},
    **{f"load_policy {name}": partial(boxwise.load_policy, path=name) for name in POLICIES},
    **{f"verify {name}": partial(boxwise.verify, name) for name in CERTIFICATES},
    "load_baselines baselines.json": partial(boxwise.load_baselines, path="baselines.json", mixtures=True),
}
