"""`identify` with classes: stopping is allowed, and free, once the scenarios that are left share a class."""

import numpy as np

from boxwise.model.kinds.base import Answers, Kind, Rows, Scenarios


class Classify(Kind):
    """Equal rows of several classes are one scenario. It differs in class from every other, so it stands alone."""

    name = "identify"
    seeks_answer = True
    bounds = ("classes",)

    def answers(self, table: Scenarios) -> Answers:
        assert table.classes is not None
        numbers: dict[str | int, int] = {}
        keys = (names[0] if len(names) == 1 else row for row, names in enumerate(table.classes))
        return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.intp)

    def is_settled(self, table: Scenarios, rows: Rows) -> bool:
        return len(rows) == 1 or self._rival(table, rows) is None

    def answer(self, table: Scenarios, rows: Rows) -> tuple[str, ...]:
        assert table.classes is not None
        return table.classes[rows[0]]

    def unfinished(self, table: Scenarios, rows: Rows) -> tuple[int, str]:
        rival = table.members[self._rival(table, rows) or 0][0]
        return int(rows[0]), f"stops while {rival!r}, of another class, is still possible"

    def _rival(self, table: Scenarios, rows: Rows) -> int | None:
        """A scenario whose answer is not the first one's."""
        assert table.answers is not None
        answers = table.answers[np.asarray(rows)]
        differs = answers != answers[0]
        return int(rows[differs.argmax()]) if differs.any() else None
