"""The keywords that limit the instances of a hunt, and their defaults."""

from collections.abc import Iterable
from typing import Annotated, Final, NamedTuple, TypedDict

from boxwise.model.keywords import Keyword, keywords_of
from boxwise.model.numbers import Number


class Defaults(NamedTuple):
    """The limits that are not given."""

    scenarios: int
    boxes: int
    mixture_boxes: int
    outcomes: int
    mixture_outcomes: int
    max_weight: int
    max_cost: int


ROOMY_DEFAULTS: Final = Defaults(
    scenarios=8, boxes=6, mixture_boxes=4, outcomes=4, mixture_outcomes=3, max_weight=100, max_cost=20
)
EXHAUSTIVE_DEFAULTS: Final = Defaults(
    scenarios=5, boxes=4, mixture_boxes=4, outcomes=2, mixture_outcomes=2, max_weight=1, max_cost=1
)
VALUES_PER_COST: Final = 50


def _default(name: str) -> str:
    for_mixtures = getattr(ROOMY_DEFAULTS, f"mixture_{name}", None)
    mixtures = f"; {for_mixtures} in a mixture" if for_mixtures else ""
    return f"(default: {getattr(ROOMY_DEFAULTS, name)}{mixtures}; {getattr(EXHAUSTIVE_DEFAULTS, name)} if exhaustive)"


class Limits(TypedDict, total=False):
    """A field here becomes a keyword of `hunt`, and a flag of its command."""

    scenarios: Annotated[int | None, Keyword(f"the most scenarios {_default('scenarios')}", "M")]
    components: Annotated[int | None, Keyword("in place of tables, mixtures of at most this many components", "M")]
    boxes: Annotated[int | None, Keyword(f"the most boxes {_default('boxes')}", "N")]
    outcomes: Annotated[int | None, Keyword(f"the most different cells, counting * {_default('outcomes')}", "K")]
    max_weight: Annotated[int | None, Keyword(f"weights are from 1 to this {_default('max_weight')}", "W")]
    min_cost: Annotated[int | None, Keyword("the least cost; 0 allows free boxes (default: 1)", "C")]
    max_cost: Annotated[int | None, Keyword(f"the largest cost {_default('max_cost')}", "C")]
    max_value: Annotated[
        int | None, Keyword(f"the largest value, or threshold (default: {VALUES_PER_COST} times the largest cost)", "V")
    ]
    values: Annotated[
        str | Iterable[Number] | None, Keyword("fix the values that a cell may hold, such as 0,10,inf", "LIST")
    ]
    threshold: Annotated[Number | None, Keyword("fix the threshold", "T")]
    repeats: Annotated[bool | None, Keyword("let rows repeat, which adds up their weights")]
    classes: Annotated[int | None, Keyword("for identify, scenarios fall into at most this many classes", "K")]
    unknown: Annotated[bool | None, Keyword("for identify, one of the different cells is unknown")]
    max_depth: Annotated[int | str | None, Keyword("no path opens more than D boxes; or least", "D")]
    optional_inspection: Annotated[bool | None, Keyword("for pandora, stopping may take an unopened box")]


LIMITS: Final[dict[str, Keyword]] = keywords_of(Limits)
VARIANT_LIMITS: Final = ("classes", "unknown", "max_depth", "optional_inspection")
