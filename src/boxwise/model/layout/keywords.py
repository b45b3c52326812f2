"""The help on the keywords that `Problem` and `load` share."""

from dataclasses import fields
from inspect import cleandoc
from typing import Final, TypeVar

from boxwise.model.kinds import KINDS
from boxwise.model.layout.options import TableOptions

Documented = TypeVar("Documented")

_MEANINGS: Final = {
    "kind, problem": f"two names for what stopping costs: {', '.join(KINDS)}",
    "threshold": "for `threshold`, the value that ends the search, and the price of giving up",
    "maximize": "for `pandora`, the cells are rewards",
    "costs": "the opening costs, in place of the table's own: one number, one a box, or a mapping or series by name",
    "cost": "the same, for the boxes that the table gives no cost (default: 1)",
    "weights": "one a scenario, or a mapping or series, which is matched by its index; or the column that holds them",
    "classes": "for `identify`, what to find out: a class for each scenario, given as the weights are",
    "max_depth": "the most boxes that any path may open, or `least` for the smallest cap that admits a policy",
    "optional_inspection": "for `pandora`, stopping may take an unopened box, and pays its value but not its cost",
    "boxes, scenarios": "their names, in place of the table's own",
    "merge": "whether identical rows merge and add their weights; for `identify` they always do",
    "round_to": "round values to multiples of this step",
    "bins": "reduce each box to this many typical values",
}


def with_keywords(documented: Documented) -> Documented:
    """Add each keyword's meaning to a docstring."""
    options = {option.name: option.metadata["meaning"] for option in fields(TableOptions)}
    meanings = _MEANINGS | {name: meaning for name, meaning in options.items() if name not in _MEANINGS}
    lines = (f"    {name}: {meaning}" for name, meaning in meanings.items())
    intro = "`Problem` and `load` take the same keywords. A column is a heading, or a place counted from 1."
    documented.__doc__ = "\n".join([cleandoc(documented.__doc__ or ""), "", intro, "", *lines])
    return documented
