"""Compact certificates made by hand, and at random from honest ones."""

from contextlib import suppress

from boxwise import solve
from boxwise.certificates.checker.reading import FIRST_LINE, STATE, encoded, encoded_text, sealed
from boxwise.generators.families import generate
from boxwise.model.errors import NoPolicy
from support.instances import KINDS, VARIANT_CASES, random_variant


def spelled(part):
    """Numbers and texts as the form has them, a list with its length, and a tuple without."""
    if isinstance(part, list | tuple):
        return (encoded(len(part)) if isinstance(part, list) else b"") + b"".join(map(spelled, part))
    return part if isinstance(part, bytes) else encoded_text(part) if isinstance(part, str) else encoded(part)


def state(rows, price=0, room=None):
    """The record. At the price 0, stopping is not allowed."""
    gaps = [row - before - 1 for before, row in zip([-1, *rows], rows, strict=False)]
    return STATE, price, 0 if room is None else room + 1, gaps


def honest_files(path, seeds=1, weight_bits=0):
    """Small certificates that hold, between them, every sort of record."""
    cases = [*((kind, "") for kind in KINDS), *VARIANT_CASES]
    raws = [random_variant(*case, seed, 6, 4, weight_bits) for case in cases for seed in range(1, 1 + seeds)]
    for problem in (*(raw.problem() for raw in raws), generate("mastermind", pegs=2, colours=3)):
        for options in ({}, {"fixed_order": True, "against": "both"}):
            with suppress(NoPolicy):  # the cap is too low
                solve(problem, certificate=path, threads=1, **options)
                yield path.read_bytes()


def mutated(data, r):
    """A few bytes changed, dropped, added or repeated, with the checksum mended. The proof is at the end."""
    body = bytearray(data[len(FIRST_LINE) : -4])
    for _ in range(r.choice([1, 1, 1, 2, 3])):
        at = r.choice([r.randrange(len(body)), len(body) - 1 - int(len(body) * r.random() ** 2)])
        span, sort = r.choice([1, 1, 2, 5, 12]), r.random()
        if sort < 0.45:
            body[at] = (body[at] + r.choice([1, 1, -1, 2])) % 256
        elif sort < 0.7:
            body[at] = r.choice([0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 127, r.randrange(256)])
        elif sort < 0.8:
            body[at : at + 1] = encoded(
                (1 << r.choice([7, 8, 16, 31, 32, 50, 56, 57, 63, 64, 120, 128])) - r.randrange(2)
            )
        elif sort < 0.9 and len(body) > span:
            del body[at : at + span]
        else:
            start = r.randrange(len(body))
            body[at:at] = body[start : start + span]
    return sealed(bytes(body))
