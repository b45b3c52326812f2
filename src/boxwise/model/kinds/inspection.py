"""`pandora` with optional inspection: a policy may also stop by taking an unopened box, and pays only its value."""

from fractions import Fraction
from typing import cast

import numpy as np

from boxwise.model.kinds.base import Offer, Offers, Rows, Scenarios
from boxwise.model.kinds.pandora import Pandora
from boxwise.model.numbers import common_denominator


class OptionalInspection(Pandora):
    """Stopping costs the least expected value of any box. An opened one shows the same in every scenario left."""

    takes_unopened = True

    def offers(self, table: Scenarios) -> Offers:
        usable, _ = self.hopeless(table)
        finite = cast("tuple[Fraction, ...]", table.values[:usable])
        scale = common_denominator(finite)
        scaled = [value.numerator * (scale // value.denominator) for value in finite]
        whole_type = np.int64 if (scaled[-1] + 1) * sum(table.masses) < 2**63 else object
        values, masses = np.array([*scaled, 0], dtype=whole_type), np.array(table.masses, dtype=whole_type)

        def best(rows: Rows) -> Offer | None:
            left = np.asarray(rows)
            cells = table.codes[left]
            if not len(boxes := np.flatnonzero(cells.max(axis=0).astype(np.int64) < usable)):
                return None
            totals = masses[left] @ values[cells[:, boxes]]
            least = int(totals.argmin())
            return Offer(int(boxes[least]), Fraction(int(totals[least]), scale * int(masses[left].sum())))

        return best

    def unfinished(self, table: Scenarios, rows: Rows) -> tuple[int, str]:
        return int(rows[0]), "stops while every box may still be inf"
