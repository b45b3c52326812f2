"""`--checkpoint` and `--start`: what a search is given from earlier runs, and keeps for later ones."""

from __future__ import annotations

import glob
import logging
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final, TypeAlias

from boxwise.io.documents.checkpoints import Checkpoint, Question, checkpoint_writer, read_checkpoint
from boxwise.io.files import check_writable
from boxwise.model.budget import Budget
from boxwise.model.errors import InfeasiblePolicy, InputError, NoPolicyYet
from boxwise.model.evaluation.depths import follows_one_order
from boxwise.model.evaluation.judge import evaluate
from boxwise.model.policy import Policy, PolicyBuilder, without_answers
from boxwise.model.problem import Problem
from boxwise.model.solution import Solution

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture

# Saves come after about 4, 16 and 60 seconds, and then once a minute. The early ones tell how long the last will take.
FIRST_SAVE_SECONDS: Final = 4
SAVE_SECONDS: Final = 55  # from the end of one save to the start of the next, which leaves that one time to end
_SAVE_GROWTH: Final = 4
_READING_TO_WRITING: Final = 4  # how many times longer the memo takes to read records than to write them, at least
# So many bytes take about a second to write. A small memory limit gets less, since choosing records takes memory too.
_MOST_RECORD_BYTES: Final = 128 * 2**20
_MEMORY_A_RECORD_BYTE: Final = 4

_LOG: Final = logging.getLogger("boxwise")

WriteRecords: TypeAlias = Callable[[int, Callable[[bytes], None]], None]


class Keeper:
    """The best policy and bound over all runs of one search, and the file that holds them, if there is one."""

    def __init__(
        self,
        instance: Problem | Mixture,
        fixed_order: bool,
        budget: Budget,
        path: str | os.PathLike[str] | None,
        start: Policy | None,
    ) -> None:
        self.policy: Policy | None = None
        self.cost: Fraction | None = None
        self.bound = Fraction(0)
        self.schedule: Sequence[int] = ()
        self._instance, self._fixed_order, self._budget, self._path = instance, fixed_order, budget, path
        self._records = b""
        self._write_records: WriteRecords | None = None
        self._notices: list[str] = []
        self._saved_at, self._saving_seconds = 0.0, 0.0
        if start is not None:
            if not isinstance(start, Policy):
                raise InputError(f"the policy to start from must be a Policy, not {type(start).__name__}")
            try:
                self._offer_foreign(start)
            except InfeasiblePolicy as error:
                raise InfeasiblePolicy(f"the policy to start from is no solution: {error}") from None
        if path is not None:
            self._open(path)

    @property
    def is_closed(self) -> bool:
        """Whether the policy is already proved optimal."""
        return self.cost == self.bound

    def attach(self, read_records: Callable[[bytes], bool], write_records: WriteRecords) -> None:
        """Hand the file's records to a search with a memo. Once it has read all, saves take them from there."""
        with self._refusing(), self._timed():
            try:
                has_all = read_records(self._records)
            except ValueError as error:
                raise InputError(f"the checkpoint is damaged: {error}") from None
        self._saving_seconds /= _READING_TO_WRITING
        if has_all:
            self._records, self._write_records = b"", write_records

    def note_no_memo(self) -> None:
        """Said at once, since a run that is killed prints no notice."""
        if self._path is not None:
            _LOG.warning("note: this search has no memo to keep, so it saves only its policy and bound, at a stop")

    def offer(self, policy: Policy, cost: Fraction) -> None:
        """Keep the policy if it is the best so far."""
        if self.cost is None or cost < self.cost:
            self.policy, self.cost = policy, cost

    def is_due(self) -> bool:
        """Whether to save now. Shortly before the time limit, that is left to the last save."""
        wait = min(SAVE_SECONDS, max(FIRST_SAVE_SECONDS, (_SAVE_GROWTH - 1) * self._saved_at))
        is_time = self._path is not None and self._budget.elapsed() >= self._saved_at + wait
        return is_time and self._budget.remaining() > 2 * self.seconds_to_save()

    def seconds_to_save(self) -> float:
        """An estimate from the last save, for a memo that has grown in step with the time."""
        return self._saving_seconds * min(_SAVE_GROWTH, self._budget.elapsed() / max(self._saved_at, 1))

    def save(self) -> None:
        """A file that cannot be written must not end a long search, so that is only reported."""
        if self._path is None:
            return
        checkpoint = Checkpoint(self.policy, self.bound, self.schedule)
        try:
            with self._timed(), checkpoint_writer(self._path, self._question, checkpoint) as write:
                write(self._records)
                if self._write_records:
                    most_bytes = min(_MOST_RECORD_BYTES, self._budget.memory_bytes // _MEMORY_A_RECORD_BYTE)
                    self._write_records(most_bytes, write)
        except InputError as error:
            _LOG.warning("note: the checkpoint was not saved: %s", error)

    def run(self, search: Callable[[], Solution], skips_if_closed: bool) -> Solution:
        """The search's solution, with the kept policy and bound in it where they are better."""
        if skips_if_closed and self.is_closed:
            return self._merged(None)
        try:
            with self._catching_termination():
                solution = search()
        except NoPolicyYet:
            if self.policy is None:
                raise
            return self._merged(None)
        return self._merged(solution)

    def finish(self, solution: Solution, cost: Fraction) -> None:
        """The save at a stop."""
        self.offer(solution.policy, cost)
        with self._catching_termination():
            self.save()

    def _open(self, path: str | os.PathLike[str]) -> None:
        check_writable(path)
        self._question = Question.of(self._instance, self._fixed_order)
        if os.path.exists(path):
            with self._refusing():
                self._read(path)
            self._notices.append(f"went on from the checkpoint {os.fspath(path)}")
        # A run that was killed as it saved has left its draft.
        target = Path(os.path.realpath(path))
        for draft in target.parent.glob(f".{glob.escape(target.name[:100])}.{'[0-9a-f]' * 8}.tmp"):
            with suppress(OSError):
                draft.unlink()

    def _read(self, path: str | os.PathLike[str]) -> None:
        if not os.path.isfile(path):
            raise InputError("a checkpoint must be a regular file")
        checkpoint, self._records = read_checkpoint(path, self._question)
        self.bound, self.schedule = checkpoint.lower_bound, checkpoint.schedule
        if checkpoint.policy is not None:
            self._offer_foreign(checkpoint.policy)
        self._check_bound()

    def _offer_foreign(self, policy: Policy) -> None:
        cost = evaluate(self._instance, policy).cost
        if self._fixed_order:
            assert isinstance(self._instance, Problem)
            if not follows_one_order(self._instance, policy):
                raise InfeasiblePolicy("with --fixed-order it must follow one order")
        self.offer(without_answers(policy), cost)

    def _check_bound(self) -> None:
        if self.cost is not None and self.cost < self.bound:
            raise InputError("the checkpoint is damaged: a policy costs less than its lower bound")

    def _merged(self, solution: Solution | None) -> Solution:
        if solution is not None:
            self.bound = max(self.bound, solution.lower_bound or Fraction(0))
            if solution.policy is not self.policy:
                self.offer(solution.policy, evaluate(self._instance, solution.policy).cost)
        if self._path is not None:
            with self._refusing():
                self._check_bound()
        assert self.policy is not None
        solution = solution or Solution(self.policy)
        details = dict(solution.details)
        if self._fixed_order and (self.policy is not solution.policy or "order" not in details):
            details |= _order_details(self._instance.boxes, self.policy)
        notices = (*self._notices, *solution.notices)
        return replace(solution, policy=self.policy, lower_bound=self.bound, details=details, notices=notices)

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self._path}: {error}; the file is left as it is") from None

    @contextmanager
    def _timed(self) -> Iterator[None]:
        began = self._budget.elapsed()
        try:
            yield
        finally:
            self._saved_at = self._budget.elapsed()
            self._saving_seconds = self._saved_at - began

    @contextmanager
    def _catching_termination(self) -> Iterator[None]:
        """A batch system sends SIGTERM before it kills, so with a checkpoint that stops the search as Ctrl-C does."""
        is_ours = self._path is not None and threading.current_thread() is threading.main_thread()
        if not is_ours or signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL:
            yield
            return
        signal.signal(signal.SIGTERM, lambda *_: setattr(self._budget, "stopped_by", "interrupt"))
        try:
            yield
        finally:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _order_details(boxes: Sequence[str], policy: Policy) -> dict[str, Any]:
    builder = PolicyBuilder()
    breadth_first = builder.finish(builder.adopt(policy)[0])
    used = dict.fromkeys(node.box for node in breadth_first.nodes if node.box is not None)
    return {"order": list(used | dict.fromkeys(boxes)), "boxes_used": len(used)}
