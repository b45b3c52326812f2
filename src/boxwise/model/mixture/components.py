"""A mixture's numbers, apart from all that can be done with them."""

from typing import TypeAlias

from boxwise.model.instance import Instance

Outcome: TypeAlias = tuple[int, tuple[int, ...]]  # a code, and its count in each component


class Components(Instance):
    """`outcomes[b]` lists what box `b` can show. A count over `denominators[b]` is a probability."""

    outcomes: tuple[tuple[Outcome, ...], ...]
    denominators: tuple[int, ...]
