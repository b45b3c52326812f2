"""`identify` with uncertain cells: stopping is allowed, and free, once no two scenarios that are left are rivals."""

import numpy as np

from boxwise.model.kinds.base import Answers, Kind, Rows, Scenarios
from boxwise.model.kinds.classify import Classify
from boxwise.model.uncertainty import row_set, rows_in


class Uncertain(Kind):
    """Two scenarios are rivals if they differ in class, and share no possible outcome in some box.

    So a leaf may hold several classes. A further box might still rule one of them out, but need not be opened.
    """

    name = "identify"
    seeks_answer = True

    def answers(self, table: Scenarios) -> Answers:
        return np.arange(len(table.members)) if table.classes is None else Classify().answers(table)

    def is_settled(self, table: Scenarios, rows: Rows) -> bool:
        return self._rivals(table, rows) is None

    def answer(self, table: Scenarios, rows: Rows) -> tuple[str, ...]:
        if table.classes is None:
            return tuple(name for row in rows for name in table.members[row])
        return tuple(dict.fromkeys(name for row in rows for name in table.classes[row]))

    def unfinished(self, table: Scenarios, rows: Rows) -> tuple[int, str]:
        row, rival = self._rivals(table, rows) or (0, 0)
        return row, f"may stop while {table.members[rival][0]!r}, which a box surely tells from it, is still possible"

    def _rivals(self, table: Scenarios, rows: Rows) -> tuple[int, int] | None:
        assert table.uncertainty is not None
        listed = list(map(int, rows))
        left, rivals = row_set(listed), table.uncertainty.rivals
        return next(((row, rival) for row in listed for rival in rows_in(rivals[row] & left)), None)
