"""The blocks, commands and words of a NEXUS file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final

from boxwise.model.errors import InputError, excerpt

QUOTED: Final = r"'(?:[^']|'')*+'"

_OUTSIDE_COMMENTS: Final = re.compile(rf"""(?<!\w){QUOTED}|"[^"\n]*+"|\[|;""")
_SWALLOWED_MATRIX: Final = re.compile(r"^[ \t]*+MATRIX[ \t]*+$", re.MULTILINE)
_BRACKETS: Final = re.compile(r"[\[\]]")
_WORD: Final = re.compile(rf"""{QUOTED}|"[^"]*+"|[=,/]|[^\s=,/"]++""")


@dataclass(frozen=True)
class Command:
    """What follows a command's name, up to its semicolon. Of its comments only their line breaks are left."""

    name: str
    text: str
    line: int

    def error(self, cause: str, at: int = 0) -> InputError:
        """An error at a place in the text."""
        line = self.line + self.text.count("\n", 0, at)
        return InputError(f"line {line}: {cause}")

    def words(self) -> list[str]:
        """Its words, in their quotes if they have any, and the marks `=`, `,` and `/`."""
        return _WORD.findall(self.text)

    def settings(self) -> dict[str, str]:
        """Each `NAME=value`, and each bare `NAME` with an empty value."""
        words, settings = self.words()[::-1], {}
        while words:
            name, value = words.pop().upper(), ""
            if words[-1:] == ["="] and len(words) > 1:
                _, value = words.pop(), words.pop()
            settings[name] = value[1:-1] if len(value) > 1 and value[0] in "'\"" else value
        return settings

    def entries(self) -> list[list[str]]:
        """Its words, parted at each comma."""
        entries: list[list[str]] = [[]]
        for word in self.words():
            if word == ",":
                entries.append([])
            else:
                entries[-1].append(word)
        return [entry for entry in entries if entry]


@dataclass
class Block:
    """The commands between `BEGIN name;` and `END;`."""

    name: str
    commands: dict[str, Command] = field(default_factory=dict)

    def settings(self, command: str) -> dict[str, str]:
        """Those of a command, or none if it is absent."""
        return self.commands[command].settings() if command in self.commands else {}


def unquoted(word: str) -> str:
    """A word as it is meant: outside quotes, an underscore is a space. A line break in a long name is one too."""
    if re.fullmatch(QUOTED, word):
        return " ".join(word[1:-1].replace("''", "'").split())
    return word.strip('"').replace("_", " ").strip()


def blocks_of(text: str) -> list[Block]:
    """The blocks of a whole file."""
    blocks: list[Block] = []
    for command in _commands(re.sub(r"\r\n?", "\n", text)):
        if found := _SWALLOWED_MATRIX.search(command.text):
            raise command.error(f"the {command.name} before this MATRIX has no ; at its end", found.end())
        if command.name == "BEGIN":
            blocks.append(Block(command.text.strip().upper()))
        elif blocks:
            blocks[-1].commands.setdefault(command.name, command)
    return blocks


def _commands(text: str) -> Iterator[Command]:
    pieces, at, line = list[str](), 0, 1
    while found := _OUTSIDE_COMMENTS.search(text, at):
        pieces.append(text[at : found.start()])
        at = found.end()
        if found[0] == "[":
            at = _comment_end(text, found.start())
            pieces.append("\n" * text.count("\n", found.start(), at))
        elif found[0] != ";":
            pieces.append(found[0])
        else:
            whole, pieces = "".join(pieces), []
            if start := re.match(r"(?i)\s*+(?:#NEXUS\s*+)?(\w+)", whole):
                yield Command(start[1].upper(), whole[start.end() :], line + start[0].count("\n"))
            line += whole.count("\n")
    if (rest := "".join([*pieces, text[at:]]).split()) and rest[0].upper() == "MATRIX":
        raise InputError(f"the {excerpt(rest[0])} has no ; at its end, so the file may be cut short")


def _comment_end(text: str, start: int) -> int:
    depth = 0
    for bracket in _BRACKETS.finditer(text, start):
        depth += 1 if bracket[0] == "[" else -1
        if not depth:
            return bracket.end()
    line = 1 + text.count("\n", 0, start)
    raise InputError(f"line {line}: the comment that [ opens is never closed")
