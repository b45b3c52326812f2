"""Pandora's Box: stopping costs the least value seen."""

from bisect import bisect_right

from boxwise.model.kinds.base import FREE, Kind, Outcomes, Rows, Scenarios
from boxwise.model.numbers import INF, Value


class Pandora(Kind):
    name = "pandora"
    numeric = True
    pays_value = True
    bounds = ("clairvoyant",)

    def covering(self, outcomes: Outcomes) -> int:
        return bisect_right(outcomes.values, FREE)

    def price(self, outcomes: Outcomes, code: int) -> Value:
        return outcomes.values[code]

    def hopeless(self, outcomes: Outcomes) -> tuple[int, str]:
        return len(outcomes.values) - (outcomes.values[-1] == INF), "every value is inf"

    def unfinished(self, table: Scenarios, rows: Rows) -> tuple[int, str]:
        return int(rows[0]), "stops before a finite value was seen"
