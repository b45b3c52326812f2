"""Mixtures of product distributions."""

from fractions import Fraction

from boxwise.generators.stream import Stream
from boxwise.model.errors import InputError, TooLarge
from boxwise.model.mixture.mixture import Mixture

_MAX_PROBABILITIES = 1_000_000


def mixture(
    stream: Stream,
    problem: str,
    components: int,
    boxes: int,
    outcomes: int,
    max_weight: int,
    max_cost: int,
    threshold: Fraction | None,
) -> Mixture:
    """Values are 0, 10, 20, ..., the low ones less likely. Every second box is the same in all components."""
    _check_size(components * boxes * outcomes)
    whole = 4 * outcomes  # probabilities are multiples of 1/whole, so components that differ are that far apart
    marks = stream.between(0, whole, 2, components, boxes, outcomes - 1).min(axis=0)
    marks[:, 1::2] = marks[0, 1::2]
    marks.sort(axis=-1)

    def distribution(cuts: list[int]) -> dict[int, Fraction]:
        spans = enumerate(zip([0, *cuts], [*cuts, whole], strict=True))
        return {10 * level: Fraction(end - start, whole) for level, (start, end) in spans if end > start}

    return Mixture(
        [[distribution(cuts) for cuts in component] for component in marks.tolist()],
        problem,
        weights=stream.between(1, max_weight, components).tolist(),
        costs=stream.between(1, max_cost, boxes).tolist(),
        threshold=threshold,
    )


def independent(
    stream: Stream, problem: str, boxes: int, outcomes: int, max_cost: int, threshold: Fraction | None
) -> Mixture:
    """The classic Pandora's Box."""
    return mixture(stream, problem, 1, boxes, outcomes, 1, max_cost, threshold)


def noisy_signs(problem: str, components: int, boxes: int, epsilon: Fraction, threshold: Fraction | None) -> Mixture:
    """Each component has a door, of cost 20, that holds 0 in it alone. The other boxes are signs, of cost 1.

    A sign names the component with probability ε, and else one at random, so the separation is ε.
    """
    if boxes < components:
        raise InputError(f"{components:,} components need at least as many boxes, for their doors")
    if not 0 < epsilon <= 1:
        raise InputError("epsilon must be above 0 and at most 1")
    _check_size(components * boxes * components)
    blank, signs = int(threshold or 100) + 1, boxes - components

    def component(true: int) -> list[dict[int, Fraction]]:
        chances = ((named, (1 - epsilon) / components + epsilon * (named == true)) for named in range(components))
        sign = {blank + named: chance for named, chance in chances if chance}
        return [{0 if door == true else blank: Fraction(1)} for door in range(components)] + [sign] * signs

    return Mixture(
        map(component, range(components)),
        problem,
        costs=[20] * components + [1] * signs,
        threshold=threshold,
        boxes=[*(f"door{door}" for door in range(components)), *(f"sign{sign}" for sign in range(signs))],
    )


def _check_size(probabilities: int) -> None:
    if probabilities > _MAX_PROBABILITIES:
        raise TooLarge(f"a mixture of {probabilities:,} probabilities is past the limit of {_MAX_PROBABILITIES:,}")
