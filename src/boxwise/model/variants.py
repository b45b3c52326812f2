"""The variants of the four problems. Each is named as its flag is, and a method lists those that it serves."""

from collections.abc import Iterable
from numbers import Integral
from typing import Final, Literal, TypeAlias

from boxwise.model.errors import InputError, NotApplicable, excerpt
from boxwise.model.limits import MAX_BOXES

CLASSES: Final = "classes"
MAX_DEPTH: Final = "max-depth"
OPTIONAL_INSPECTION: Final = "optional-inspection"
UNCERTAIN: Final = "uncertain"  # which has two flags
VARIANTS: Final = (CLASSES, MAX_DEPTH, OPTIONAL_INSPECTION, UNCERTAIN)

LEAST: Final = "least"
Depth: TypeAlias = int | Literal["least"]


def parse_depth(given: object) -> Depth | None:
    """A cap on the boxes that one path opens: a whole number, `least`, or None for no cap."""
    if given is None:
        return None
    text = str(given).strip().lower() if isinstance(given, str | Integral) else ""
    if text == LEAST:
        return LEAST
    if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text) <= MAX_BOXES):
        raise InputError(f"--max-depth takes a whole number from 0 to {MAX_BOXES:,}, or {LEAST}, not {excerpt(given)}")
    return int(text)


def refuse_variants(variants: frozenset[str], what: str, served: Iterable[str] = ()) -> None:
    """Raise unless `what` serves all of an instance's variants."""
    if unserved := variants.difference(served):
        raise NotApplicable(f"{what} does not apply with {as_flags(unserved)}")


def as_flags(variants: frozenset[str]) -> str:
    """For a message: `--classes and --max-depth`."""
    return " and ".join("uncertain cells" if variant == UNCERTAIN else f"--{variant}" for variant in sorted(variants))
