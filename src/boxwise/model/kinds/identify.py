"""Optimal Decision Tree: stopping is allowed, and free, once one scenario is left."""

import numpy as np

from boxwise.model.kinds.base import Answers, Kind, Rows, Scenarios


class Identify(Kind):
    name = "identify"
    seeks_answer = True
    bounds = ("huffman",)

    def answers(self, table: Scenarios) -> Answers:
        return np.arange(len(table.members))

    def is_settled(self, table: Scenarios, rows: Rows) -> bool:
        return len(rows) == 1

    def answer(self, table: Scenarios, rows: Rows) -> tuple[str, ...]:
        return table.members[rows[0]]

    def unfinished(self, table: Scenarios, rows: Rows) -> tuple[int, str]:
        return int(rows[1]), f"stops while {table.members[rows[0]][0]!r} is still possible"
