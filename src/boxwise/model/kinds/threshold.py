"""Pandora's Box with an outside option: stopping costs the threshold, until a value within it makes it free."""

from bisect import bisect_right
from fractions import Fraction

from boxwise.model.kinds.base import FREE, Kind, Outcomes


class Threshold(Kind):
    name = "threshold"
    numeric = True
    gives_up = True
    bounds = ("clairvoyant",)

    def covering(self, outcomes: Outcomes) -> int:
        return bisect_right(outcomes.values, self.start_price(outcomes))

    def start_price(self, outcomes: Outcomes) -> Fraction:
        assert outcomes.threshold is not None
        return outcomes.threshold

    def price(self, outcomes: Outcomes, code: int) -> Fraction:
        threshold = self.start_price(outcomes)
        return FREE if outcomes.values[code] <= threshold else threshold
