"""The `boxwise-checkpoint` format: a line that names it, a line of JSON, the memo's records, and a hash of all that."""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Final

import numpy as np

from boxwise.io.documents.instances import cells_to_json, instance_to_json
from boxwise.io.documents.parsing import check_keys, parse_json
from boxwise.io.files import atomic_writer
from boxwise.io.sources import read_bytes
from boxwise.model.errors import InputError, excerpt
from boxwise.model.numbers import format_exact
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture

_NAME: Final = b"boxwise-checkpoint/"
_FIRST_LINE: Final = _NAME + b"1\n"
_HASH_BYTES: Final = 32
_KEYS: Final = ("instance", "variants", "fixed_order", "lower_bound", "schedule", "policy")
_SCHEDULE_LENGTH: Final = 10
_SCHEDULE_LIMIT: Final = 2**124  # the kernel's widest total


@dataclass(frozen=True)
class Question:
    """What a checkpoint's bounds are about."""

    instance: str
    variants: dict[str, Any]
    fixed_order: bool

    @classmethod
    def of(cls, problem: Problem | Mixture, fixed_order: bool) -> Question:
        """The order of the rows and boxes counts, since records go by their numbers."""
        document = instance_to_json(problem, values=False)
        digest = hashlib.sha256(json.dumps(document, sort_keys=True).encode())
        if isinstance(problem, Problem):
            labels = cells_to_json(problem)
            digest.update(json.dumps(labels).encode())
            code = np.min_scalar_type(len(labels)).newbyteorder("<")
            digest.update(np.ascontiguousarray(problem.cells, code).data)
        return cls(digest.hexdigest(), problem.variant_terms(), bool(fixed_order))


@dataclass(frozen=True)
class Checkpoint:
    """How far a search has come. `schedule` is the kernel's place in its cuts and beams."""

    policy: Policy | None = None
    lower_bound: Fraction = Fraction(0)
    schedule: Sequence[int] = ()


@contextmanager
def checkpoint_writer(
    path: str | os.PathLike[str], question: Question, checkpoint: Checkpoint
) -> Iterator[Callable[[bytes], None]]:
    """A function that takes the memo's records. The file is replaced only if the block ends well."""
    head = vars(question) | {
        "lower_bound": format_exact(checkpoint.lower_bound),
        "schedule": list(checkpoint.schedule),
        "policy": checkpoint.policy and checkpoint.policy.to_json(),
    }
    digest = hashlib.sha256()
    with atomic_writer(path) as file:

        def write(data: bytes) -> None:
            digest.update(data)
            file.write(data)

        write(_FIRST_LINE + json.dumps(head).encode() + b"\n")
        yield write
        file.write(digest.digest())


def read_checkpoint(path: str | os.PathLike[str], question: Question) -> tuple[Checkpoint, bytes]:
    """The checkpoint and its records, if the file is whole and is about this question."""
    data = read_bytes(os.path.abspath(path))
    if not data.startswith(_NAME):
        raise InputError("this is no checkpoint")
    if not data.startswith(_FIRST_LINE):
        found = data[:40].partition(b"\n")[0].decode(errors="replace")
        raise InputError(f"unknown format {excerpt(found)}; this version reads {_FIRST_LINE.decode().strip()!r}")
    end_of_head = data.find(b"\n", len(_FIRST_LINE), -_HASH_BYTES)
    if end_of_head < 0 or hashlib.sha256(memoryview(data)[:-_HASH_BYTES]).digest() != data[-_HASH_BYTES:]:
        raise InputError("the checkpoint is damaged: its hash does not match")
    head = check_keys(
        parse_json(data[len(_FIRST_LINE) : end_of_head].decode(errors="replace")), _KEYS, "the checkpoint"
    )
    _check_question(head, question)
    policy = None if head.get("policy") is None else Policy.from_json(head["policy"])
    checkpoint = Checkpoint(policy, _bound(head.get("lower_bound")), _schedule(head.get("schedule")))
    return checkpoint, data[end_of_head + 1 : -_HASH_BYTES]


def _check_question(head: dict[str, Any], question: Question) -> None:
    if head.get("variants") != question.variants:
        raise InputError("the checkpoint is of a search with another --max-depth or --optional-inspection")
    if head.get("instance") != question.instance:
        raise InputError("the checkpoint is of another instance, or of this one with other flags or in another order")
    if head.get("fixed_order") is not question.fixed_order:
        raise InputError(f"the checkpoint is of a search {'without' if question.fixed_order else 'with'} --fixed-order")


def _bound(text: object) -> Fraction:
    """A bound may have more digits than any number of the input, and than `int` reads."""
    if not isinstance(text, str) or not (match := re.fullmatch(r"([0-9]+)(?:/([1-9][0-9]*))?", text)):
        raise InputError('the checkpoint is damaged: "lower_bound" is no fraction')
    return Fraction(int(Decimal(match[1])), int(Decimal(match[2] or 1)))


def _schedule(numbers: object) -> list[int]:
    if (
        not isinstance(numbers, list)
        or len(numbers) not in (0, _SCHEDULE_LENGTH)
        or not all(type(number) is int and 0 <= number < _SCHEDULE_LIMIT for number in numbers)
    ):
        raise InputError(f'the checkpoint is damaged: "schedule" is no list of {_SCHEDULE_LENGTH} whole numbers')
    return numbers
