"""`verify`: the checker, for those who have the library at hand."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from boxwise.certificates.checker import Rejected, Unreadable, Verdict, check_file, digest
from boxwise.model.errors import InputError
from boxwise.model.instance import check_instance
from boxwise.model.variants import as_flags

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture
    from boxwise.model.problem import Problem


def verify(path: str | os.PathLike[str], problem: Problem | Mixture | None = None) -> Verdict:
    """Check a certificate.

    Args:
        path: A file from `solve(certificate=...)` or `write_certificate`.
        problem: An instance that the certificate must be about.

    Returns:
        A `Verdict`, with the policy's `cost`, the optimum's `lower_bound` and `upper_bound`, the `ratio`, and
        whether the policy is `optimal`.

    Raises:
        Rejected: A step is false, or the certificate is about another instance.
        InputError: The file is no certificate.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a certificate, not {type(path).__name__}")
    try:
        verdict = check_file(path)
    except Unreadable as error:
        raise InputError(f"{path}: {error}") from None
    if problem is not None:
        check_subject(verdict, problem)
    return verdict


def check_subject(verdict: Verdict, problem: Problem | Mixture) -> None:
    """Raises `Rejected` unless the verdict is about this instance, up to names and the order of the rows."""
    from boxwise.io.documents.instances import instance_to_json
    from boxwise.model.problem import Problem

    check_instance(problem)
    if problem.variants:
        raise Rejected(f"its proof holds, but not for an instance with {as_flags(problem.variants)}")
    table = problem if isinstance(problem, Problem) else problem.to_table()
    if all(digest(instance_to_json(form)) != verdict.digest for form in (table, table.merged())):
        raise Rejected(
            f"its proof holds, but for another instance: {verdict.problem}, "
            f"{verdict.scenarios} scenarios by {verdict.boxes} boxes, sha256 {verdict.digest}"
        )
