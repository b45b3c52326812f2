"""`verify`: the checker, for those who have the library at hand."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from boxwise.certificates.checker import Rejected, Unreadable, Verdict, check, digest, exact, number, read
from boxwise.model.errors import InputError, excerpt, warn
from boxwise.model.instance import check_instance
from boxwise.model.variants import as_flags

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture
    from boxwise.model.problem import Problem


def verify(path: str | os.PathLike[str], problem: Problem | Mixture | None = None) -> Verdict:
    """Check a certificate.

    Args:
        path: A file from `solve(certificate=...)` or `write_certificate`.
        problem: An instance that the certificate must be about: the same cells, weights, costs, names of boxes and
            largest reward. The scenarios' names and order play no part.

    Returns:
        A `Verdict`, with the policy's `cost`, the optimum's `lower_bound` and `upper_bound`, the `ratio`, and
        whether the policy is `optimal`.

    Raises:
        Rejected: A step is false, or the certificate is about another instance.
        InputError: The file is no certificate.
    """
    certificate = Checked.read(path)
    if problem is None:
        certificate.warn_of_ceiling()
    else:
        certificate.require_subject(problem)
    return certificate.verdict


@dataclass(frozen=True)
class Checked:
    """A certificate whose proof holds for the instance inside it, which may be anyone's invention."""

    verdict: Verdict
    instance: dict[str, Any]

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Checked:
        """Raises as `verify` does."""
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"expected the path of a certificate, not {type(path).__name__}")
        try:
            document = read(path)
            return cls(check(document), document["instance"])
        except Unreadable as error:
            raise InputError(f"{path}: {error}") from None

    def require_subject(self, problem: Problem | Mixture) -> None:
        """Raises `Rejected` unless the policy and the bounds hold for this instance, as the verdict states them."""
        from boxwise.io.documents.instances import instance_to_json
        from boxwise.model.problem import Problem

        check_instance(problem)
        if problem.variants:
            raise Rejected(f"its proof holds, but not for an instance with {as_flags(problem.variants)}")
        verdict, table = self.verdict, problem if isinstance(problem, Problem) else problem.to_table()
        another = "its proof holds, but for another instance"
        if all(digest(instance_to_json(form)) != verdict.digest for form in (table, table.merged())):
            size = f"{verdict.scenarios} scenarios by {verdict.boxes} boxes"
            raise Rejected(f"{another}: {verdict.problem}, {size}, sha256 {verdict.digest}")
        # The digest covers all that the optimum depends on but the ceiling. The policy also goes by the boxes' names.
        for place, (box, name) in enumerate(zip(self.instance["boxes"], table.boxes, strict=True), 1):
            if box["name"] != name:
                raise Rejected(f"{another}: it calls box {place} {excerpt(box['name'])}, not {excerpt(name)}")
        if verdict.ceiling is not None and problem.ceiling is not None and verdict.ceiling != problem.ceiling:
            largest = f"the largest reward, {exact(problem.ceiling)}"
            raise Rejected(f"{another}: its costs are shortfalls from {exact(verdict.ceiling)}, not from {largest}")

    def warn_of_ceiling(self) -> None:
        """A ceiling adds to every policy's cost alike, so a high one brings any ratio close to 1."""
        if (ceiling := self.verdict.ceiling) is None:
            return
        cells = {cell for row in self.instance["scenarios"] for cell in row["values"]}
        if ceiling > (largest := max(number(cell, signed=True) for cell in cells)):
            warn(
                f"the certificate's ceiling, {exact(ceiling)}, is above its largest reward, {exact(largest)}, which "
                "brings its ratio closer to 1; go by the rewards, or check it --against your own table"
            )
