"""Guessing games as uniform `cover` instances: a guess is a box, and it covers the secret that equals it."""

import math
from collections.abc import Sequence
from itertools import permutations, product

import numpy as np

from boxwise.model.cells import Cells, SymbolTable, code_type
from boxwise.model.errors import InputError, excerpt
from boxwise.model.kinds.cover import COVER
from boxwise.model.limits import check_table_size
from boxwise.model.problem import Problem

_CELLS_A_BLOCK = 1 << 20


def mastermind(pegs: int, colours: int) -> Problem:
    """Colours count from 1 and may repeat. `1b2w` is one peg in place and two more of a right colour."""
    check_table_size(colours**pegs, colours**pegs)
    return _peg_game(list(product(range(1, colours + 1), repeat=pegs)), "w")


def bulls(places: int, digits: int) -> Problem:
    """Digits count from 0 and do not repeat. `1b2c` is one bull and two cows."""
    if places > digits:
        raise InputError(f"{places} places need at least {places} digits, not {digits}")
    check_table_size(math.perm(digits, places), math.perm(digits, places))
    return _peg_game(list(permutations(range(digits), places)), "c")


def _peg_game(codes: list[tuple[int, ...]], misplaced: str) -> Problem:
    table = np.array(codes)
    count, places = table.shape
    base = places + 1
    cells = np.zeros((count, count), code_type(base**2))
    for row, secret in enumerate(table):
        cells[row] = base * sum(table[:, place] == secret[place] for place in range(places))
    for colour in np.unique(table):
        held = (table == colour).sum(axis=1).astype(cells.dtype)
        for row in np.flatnonzero(held).tolist():
            cells[row] += np.minimum(held, held[row])
    symbols = [
        COVER if exact == places else f"{exact}b{shared - exact}{misplaced}"
        for exact, shared in product(range(base), repeat=2)
    ]
    separator = "" if table.max() < 10 else "_"
    names = [separator.join(map(str, code)) for code in codes]
    return Problem(Cells(cells, symbols), "cover", boxes=names, scenarios=names)


def wordle(answers: Sequence[str], guesses: Sequence[str] | None) -> Problem:
    """Every answer may be guessed too. An outcome has a letter a place: `g`reen, `y`ellow or `b`lank."""
    words, length = list(dict.fromkeys([*(guesses or ()), *answers])), len(answers[0])
    for word in words:
        if len(word) != length:
            raise InputError(f"{excerpt(word)} has {len(word)} letters, but the first answer has {length}")
    check_table_size(len(answers), len(words))
    alphabet = SymbolTable()
    secret, guess = (np.array([[alphabet[c] for c in word] for word in group]) for group in (answers, words))
    secret, guess = (np.ascontiguousarray(letters.T, code_type(len(alphabet))) for letters in (secret, guess))
    patterns, pattern_type = SymbolTable(), np.min_scalar_type(3**length)
    cells = np.empty((len(answers), len(words)), code_type(3**length))
    step = max(1, _CELLS_A_BLOCK // len(words))
    for start in range(0, len(answers), step):
        block = secret[:, start : start + step, None]
        green = block == guess[:, None, :]
        pattern = np.zeros(green.shape[1:], pattern_type)
        for place, letter in enumerate(guess):
            # Copies of the letter in the secret go first to greens, then to the guess's copies from the left.
            spare = np.zeros(pattern.shape, np.int16)
            for other in range(length):
                spare += block[other] == letter
                spare -= (guess[other] == letter) & (True if other < place else green[other])
            pattern = 3 * pattern + np.where(green[place], np.uint8(2), spare > 0).astype(pattern_type)
        distinct = np.unique(pattern)
        codes = np.array([patterns[number] for number in distinct.tolist()], cells.dtype)
        cells[start : start + step] = codes[np.searchsorted(distinct, pattern)]
    symbols = [_tiles(number, length) for number in patterns]
    return Problem(Cells(cells, symbols), "cover", boxes=words, scenarios=answers)


def _tiles(pattern: int, length: int) -> str:
    tiles = "".join("byg"[pattern // 3**power % 3] for power in reversed(range(length)))
    return COVER if tiles == "g" * length else tiles
