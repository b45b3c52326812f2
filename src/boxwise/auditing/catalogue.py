"""Every check, in the order of the paper, and choosing among them."""

import re
from collections.abc import Iterable
from typing import Final

from boxwise.auditing.checks import Check
from boxwise.auditing.claims import guarantees, mixtures, one_step, phases, quantiles
from boxwise.model.errors import InputError, excerpt

CHECKS: Final = (
    *guarantees.SECTION_3,
    *one_step.COVER_TO_PANDORA,
    *guarantees.TO_UNIFORM_COVER,
    *one_step.THRESHOLD_TO_COVER,
    *phases.LEMMAS,
    *quantiles.LEMMAS,
    *one_step.COVER_AND_TREE,
    *mixtures.SECTION_6,
    *one_step.FINAL_BOXES,
    *guarantees.METHODS,
)
STATEMENTS: Final = tuple(dict.fromkeys(check.statement for check in CHECKS))


def choose(names: str | Iterable[str] | None) -> list[Check]:
    """The checks of these statements, or of all. `Lemma 4.8`, `lemma-4.8` and `4.8` name the same one."""
    if names is None:
        return list(CHECKS)
    if isinstance(names, str) or not isinstance(names, Iterable):
        names = [names]
    chosen = set()
    for name in (part for text in names for part in str(text).split(",")):
        found = {known for known in STATEMENTS if _plain(name) in (_plain(known), _plain(known.split()[-1]))}
        if not found:
            raise InputError(f"unknown statement {excerpt(name)}; choose from {', '.join(STATEMENTS)}")
        chosen |= found
    if not chosen:
        raise InputError("name at least one statement, or leave the list out to run all")
    return [check for check in CHECKS if check.statement in chosen]


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).casefold()
