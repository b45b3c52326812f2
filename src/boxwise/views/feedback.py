"""A player's ways of writing what a guessing game showed. A policy has one label for each, and `*` for a win."""

import re

from boxwise.model.kinds.cover import COVER
from boxwise.model.policy import Policy

_WINS = ("win", "won", "correct", "solved")
_TILE_LABEL = re.compile("[byg]+")
_PEG_LABEL = re.compile(r"\d+b\d+[wc]")
_TILES = {
    spelling: tile
    for tile, spellings in {"g": "g2🟩🟧", "y": "y1🟨🟦", "b": "b0x-._⬛⬜"}.items()
    for spelling in spellings
}
_BETWEEN_TILES = re.compile("[\\s,\ufe0f]")
_PEG_COUNTS = re.compile(r"(\d{1,4})[\s,/-]+(\d{1,4})|(\d)(\d)|(\d{1,4})\s*a[\s,]*(\d{1,4})\s*b")
_NAMED_PEGS = re.compile(r"(?:(\d{1,4})\s*(?:b|blacks?|bulls?))?[\s,]*(?:(\d{1,4})\s*(?:[wc]|whites?|cows?))?")


class Feedback:
    """Tells the game by the policy's labels: tiles like `bygbb`, or pegs like `1b2w` and `1b2c`.

    `covers` is the user's own label for `*`.
    """

    def __init__(self, policy: Policy, covers: str | None = None) -> None:
        labels = {label for node in policy.nodes for label in node.next}
        self._covers, self._has_wins = covers, COVER in labels
        self._labels = labels - {COVER}

    def label(self, guess: str, typed: str) -> str | None:
        """The label that the typed text stands for after this guess, if it is another way to write one.

        >>> from boxwise.model.policy import Node
        >>> feedback = Feedback(Policy([Node("1123", {"*": 1, "1b2w": 1}), Node()]))
        >>> [feedback.label("1123", typed) for typed in ("4 0", "1 black, 2 white", "four")]
        ['*', '1b2w', None]
        """
        text = typed.casefold()
        if not self._has_wins or not text or text in map(str.casefold, self._labels):
            return None
        if text in _WINS or (self._covers is not None and text == self._covers.casefold()):
            return COVER
        return self._tiles(guess, text) or self._pegs(guess, text)

    def _tiles(self, guess: str, text: str) -> str | None:
        if not all(_TILE_LABEL.fullmatch(label) and len(label) == len(guess) for label in self._labels):
            return None
        spellings = _BETWEEN_TILES.sub("", text)
        if len(spellings) != len(guess) or not _TILES.keys() >= set(spellings):
            return None
        tiles = "".join(_TILES[spelling] for spelling in spellings)
        return COVER if set(tiles) == {"g"} else tiles

    def _pegs(self, guess: str, text: str) -> str | None:
        if not all(map(_PEG_LABEL.fullmatch, self._labels)):
            return None
        if counts := _PEG_COUNTS.fullmatch(text):
            exact, misplaced = map(int, filter(None, counts.groups()))
        elif (named := _NAMED_PEGS.fullmatch(text)) and any(named.groups()):
            exact, misplaced = map(int, named.groups("0"))
        elif set(text) <= set("bwc"):  # a letter a peg
            exact, misplaced = text.count("b"), len(text) - text.count("b")
        else:
            return None
        if (exact, misplaced) == (len(guess.split("_") if "_" in guess else guess), 0):
            return COVER
        return f"{exact}b{misplaced}{min(self._labels, default='w')[-1]}"
