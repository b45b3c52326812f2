"""Instances that are not written out as tables: mixtures, and tables with uncertain cells."""

from typing import Any

from .reading import Progress
from .refusals import Unreadable
from .verdict import Verdict


def check_product(document: Any, megabytes: float, progress: Progress | None) -> Verdict:
    """What a parsed `boxwise-certificate/2` about such an instance proves."""
    raise Unreadable("its instance must be a table with no uncertain cells")


def product_digest(instance: Any) -> str:
    """The `digest` of that verdict, from the instance's document alone."""
    raise Unreadable("its instance must be a table with no uncertain cells")
