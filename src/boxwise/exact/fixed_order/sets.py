"""The search over sets of boxes, for covering, where a prefix's past does not bear on its future."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import partial

import numpy as np

from boxwise.exact.fixed_order.record import Record
from boxwise.exact.fixed_order.spaces import CoverSpace
from boxwise.exact.fixed_order.stopping import Array, run_marks, run_starts

_STATES_A_BUCKET = 1 << 18


@dataclass
class _Batch:
    """Prefixes of one length. `parents` are places in the layer before."""

    states: Array
    paid: Array
    parents: Array
    moves: Array
    bounds: Array  # on the whole order; known once the prefix was surveyed

    def __getitem__(self, index: Array | slice) -> _Batch:
        return _Batch(*(getattr(self, field.name)[index] for field in fields(self)))

    def __len__(self) -> int:
        return len(self.paid)


def _joined(batches: list[_Batch]) -> _Batch:
    return _Batch(*(np.concatenate([getattr(batch, field.name) for batch in batches]) for field in fields(_Batch)))


class SetSearch:
    """A dynamic programme by layers, which keeps the cheapest way to each state."""

    growth = 12

    def __init__(self, space: CoverSpace, record: Record, off: frozenset[str]) -> None:
        self._space, self._record, self._off = space, record, off
        table, words, moves = space.table, space.root.shape[1], len(space.costs)
        self.widest = max(1, record.memory_bytes // (moves * (16 * words + 4 * table.bytes_a_number + 40)))
        self._step = max(1, table.cells_a_step // (len(table.masses) + moves))
        self._mixers = np.random.default_rng(0).integers(0, 2**63, words, dtype=np.uint64) * 2 + 1
        self._everything = int(space.costs.sum())
        self._trail: list[tuple[Array, Array]] = []
        root = space.survey(space.root)
        self._root_bound = int(root.bounds[0])
        record.offer(int(root.alive[0]) * self._everything, list)
        record.prove(self._root_bound)

    def run(self, width: int) -> None:
        """One pass that keeps at most `width` prefixes of each length."""
        record, table = self._record, self._space.table
        # Bounds run low; scaled as at the root, they rank prefixes that have paid different amounts fairly.
        stretch = 1.5 if width == 1 else min(record.total, 8 * self._root_bound) / max(1, self._root_bound)
        layer = _Batch(self._space.root, table.array([0]), np.array([0]), np.array([0]), table.array([0]))
        earlier: Array | None = None
        left_out, self._trail = record.total, []
        while True:
            found = [self._promising(batch) for batch in self._extensions(layer, earlier)]
            if record.expired():
                return
            if not sum(map(len, found)):
                record.prove(left_out)
                return
            earlier, layer = layer.states, _joined(found)
            del found
            record.prove(min(left_out, layer.bounds.min()))
            if len(layer) > width:
                unit = max(1, record.total, int(layer.bounds.max()))
                ranks = (layer.paid / unit + (layer.bounds - layer.paid) / unit * stretch).astype(float)
                by_rank = np.argpartition(ranks, width)
                left_out, layer = min(left_out, layer.bounds[by_rank[width:]].min()), layer[by_rank[:width]]
            self._trail.append((layer.parents.astype(np.uint32), layer.moves.astype(np.uint32)))

    def _extensions(self, layer: _Batch, earlier: Array | None) -> Iterator[_Batch]:
        """The prefixes that are one box longer, the cheapest for each state, a few at a time."""
        # Equal states meet in one bucket, so that no single sort keeps the clock waiting.
        count = 1 + len(layer) * len(self._space.costs) * layer.states.shape[1] // (4 * _STATES_A_BUCKET)
        buckets: list[list[_Batch]] = [[] for _ in range(count)]
        stride = self._step * min(count, 8)
        for start in range(0, len(layer), stride):
            if self._record.expired():
                return
            children = self._children(layer[start : start + stride], start, earlier)
            homes = ((self._hashes(children.states) >> np.uint64(40)) % np.uint64(count)).astype(np.int64)
            by_home = homes.argsort()
            for part in np.split(by_home, run_starts(homes[by_home])[1:]) if len(children) else ():
                buckets[homes[part[0]]].append(children[part])
        for bucket in filter(None, buckets):
            merged = _joined(bucket) if "dominance" in self._off else self._cheapest(_joined(bucket))
            bucket.clear()
            for start in range(0, len(merged), self._step):
                if self._record.expired():
                    return
                yield merged[start : start + self._step]

    def _children(self, batch: _Batch, offset: int, earlier: Array | None) -> _Batch:
        space = self._space
        survey = space.survey(batch.states, bounded=False)
        wanted = survey.gains > 0
        if "pace" not in self._off:
            wanted &= space.keeps_pace(survey)
        if earlier is not None and "exchange" not in self._off:
            gains = space.survey(earlier[batch.parents], bounded=False).gains
            last_gains = gains[np.arange(len(batch)), batch.moves]
            wanted &= gains * space.costs[batch.moves, None] <= last_gains[:, None] * space.costs
        parents, moves = wanted.nonzero()
        paid = batch.paid[parents] + survey.alive[parents] * space.costs[moves]
        cheap = paid < self._record.cutoff
        parents, moves, paid = parents[cheap], moves[cheap], paid[cheap]
        return _Batch(space.after(batch.states[parents], moves), paid, parents + offset, moves, paid)

    def _hashes(self, states: Array) -> Array:
        hashes: Array = (states ^ states >> np.uint64(29)) @ self._mixers
        return hashes

    def _cheapest(self, batch: _Batch) -> _Batch:
        """One cheapest prefix for each state. The hash only brings states together; they are compared whole."""
        by_hash = self._hashes(batch.states).argsort()
        marks, paid = run_marks(batch.states[by_hash].T).any(axis=0), batch.paid[by_hash]
        runs = marks.cumsum() - 1
        least = np.flatnonzero(paid == np.minimum.reduceat(paid, np.flatnonzero(marks))[runs])
        return batch[by_hash[least[run_starts(runs[least])]]]

    def _promising(self, batch: _Batch) -> _Batch:
        record, survey = self._record, self._space.survey(batch.states)
        record.states += len(batch)
        at_most = batch.paid + survey.alive * self._everything
        best = int(at_most.argmin())
        record.offer(at_most[best], partial(self._prefix, batch.parents[best], batch.moves[best]))
        batch.bounds = batch.paid + survey.bounds
        return batch[(survey.alive > 0) & (batch.bounds < record.cutoff)]

    def _prefix(self, place: int, last: int) -> list[int]:
        backwards = [int(last)]
        for parents, moves in reversed(self._trail):
            backwards.append(int(moves[place]))
            place = parents[place]
        return [move for move in reversed(backwards) if move < len(self._space.table.costs)]
