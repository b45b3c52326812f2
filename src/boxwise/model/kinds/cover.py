"""Min Sum Set Cover with Feedback: stopping is allowed, and free, once a box has shown `*`."""

from typing import Final

from boxwise.model.kinds.base import FREE, Kind, Outcomes, Rows, Scenarios
from boxwise.model.numbers import INF, Value

COVER: Final = "*"


class Cover(Kind):
    name = "cover"
    mark = COVER
    bounds = ("clairvoyant", "covering")

    def covering(self, outcomes: Outcomes) -> int:
        return int(outcomes.labels[0] == COVER)

    def price(self, outcomes: Outcomes, code: int) -> Value:
        return FREE if outcomes.labels[code] == COVER else INF

    def hopeless(self, outcomes: Outcomes) -> tuple[int, str]:
        return self.covering(outcomes), f"no box covers it (no cell is {COVER!r})"

    def unfinished(self, table: Scenarios, rows: Rows) -> tuple[int, str]:
        return int(rows[0]), "stops before it is covered"
