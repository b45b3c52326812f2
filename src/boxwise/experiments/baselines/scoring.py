"""A method's ratios on the baselines, beside those of the stored methods on the same instances."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Final

import numpy as np

from boxwise.experiments.baselines.entries import Report
from boxwise.experiments.baselines.loading import Baseline
from boxwise.model.errors import InputError, NotApplicable, TooLarge
from boxwise.model.kinds import KINDS
from boxwise.model.numbers import Value, format_exact, order_key
from boxwise.model.text import printable, tabulated
from boxwise.parallel.tasks import error_text
from boxwise.registry.lookup import methods
from boxwise.registry.method import Method
from boxwise.views.records import Tabular

SCORES_FORMAT: Final = "boxwise-scores/1"


@dataclass(frozen=True)
class Scores(Tabular):
    """`ratios[method][baseline]`, for the scored `method` and for each stored one, on the baselines that it solved."""

    method: str
    baselines: Sequence[Baseline]
    ratios: Mapping[str, Mapping[str, Value]]
    skipped: Mapping[str, str]
    failed: Mapping[str, str]

    def summary(self) -> list[dict[str, Any]]:
        """A record for each problem and method, the best mean first."""
        records = []
        for kind in KINDS:
            names = {baseline.name for baseline in self.baselines if baseline.kind == kind}
            parts = {method: {n: r for n, r in ratios.items() if n in names} for method, ratios in self.ratios.items()}
            found = [_record(kind, method, ratios) for method, ratios in parts.items() if ratios]
            records += sorted(found, key=lambda record: record["mean"])
        return records

    def _records(self) -> list[dict[str, Any]]:
        return self.summary()

    def _notes(self) -> list[str]:
        counts = (("skipped", len(self.skipped)), ("failed", len(self.failed)))
        return [f"{self.method} {title} on {count:,}; see `{title}`" for title, count in counts if count]

    def to_json(self) -> dict[str, Any]:
        """The `boxwise-scores/1` document."""
        return {
            "format": SCORES_FORMAT,
            "method": self.method,
            "ratios": {name: format_exact(ratio) for name, ratio in self.ratios[self.method].items()},
            "summary": [r | {"mean": f"{r['mean']:.6g}", "worst": format_exact(r["worst"])} for r in self.summary()],
            "skipped": [{"baseline": name, "reason": reason} for name, reason in self.skipped.items()],
            "failed": [{"baseline": name, "reason": reason} for name, reason in self.failed.items()],
        }

    def __str__(self) -> str:
        lines = [["problem", "method", "baselines", "optimal on", "mean ratio", "worst ratio", "worst on"]]
        for record in self.summary():
            name = printable(record["method"]) + " *" * (record["method"] == self.method)
            counts = str(record["baselines"]), str(record["optimal"])
            ratios = f"{record['mean']:.4f}", f"{order_key(record['worst'])[0]:.4f}"
            lines.append([record["problem"], name, *counts, *ratios, record["worst_on"]])
        blocks = [tabulated(lines, right=range(2, 6))] if len(lines) > 1 else []
        for title, reasons in (("skipped", self.skipped), ("failed", self.failed)):
            shown = [f"  {name}: {printable(reason)}" for name, reason in list(reasons.items())[:5]]
            blocks += ["\n".join([f"{title} on {len(reasons):,}, such as", *shown])] if reasons else []
        return "\n\n".join(blocks)


def score(method: Method, baselines: Iterable[Baseline], progress: Report | None = None, **options: Any) -> Scores:
    """Run the method on each baseline that it serves. One that it cannot solve is listed, and the rest go on."""
    served = [b for b in baselines if b.kind in method.problems and (method.run or b.mixture)]
    if not served:
        raise NotApplicable(f"method {method.name!r} serves none of these baselines")
    if unknown := options.keys() - {*method.options, "polish"}:
        raise InputError(f"method {method.name!r} has no option {min(unknown)!r}")
    label = method.name + " with options" * bool(options)
    ratios, skipped, failed = {label: dict[str, Value]()}, {}, {}
    for done, baseline in enumerate(served, 1):
        random.seed(0)  # a randomised method then scores alike each time
        np.random.seed(0)
        try:
            ratios[label][baseline.name] = baseline.ratio(method, **options)
        except (NotApplicable, TooLarge) as error:
            skipped[baseline.name] = error_text(error)
        except (Exception, SystemExit) as error:
            if isinstance(error, InputError) and method in methods() and "oracle" not in options:
                raise  # none of the user's code ran, so an option is bad
            failed[baseline.name] = error_text(error)
        else:
            for name in baseline.costs:
                ratios.setdefault(name, {}).setdefault(baseline.name, baseline.ratio(name))
        if progress:
            progress(done, len(served))
    return Scores(label, served, ratios, skipped, failed)


def _record(kind: str, method: str, ratios: Mapping[str, Value]) -> dict[str, Any]:
    worst = max(ratios, key=ratios.__getitem__)
    return {
        "problem": kind,
        "method": method,
        "baselines": len(ratios),
        "optimal": sum(ratio == 1 for ratio in ratios.values()),
        "mean": math.fsum(order_key(ratio)[0] for ratio in ratios.values()) / len(ratios),
        "worst": ratios[worst],
        "worst_on": worst,
    }
