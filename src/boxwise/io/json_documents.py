"""JSON with exact numbers, a bounded depth and a checked format name."""

import json
import re
from itertools import accumulate
from typing import Any

from boxwise.core.errors import InputError, TooLarge, excerpt
from boxwise.core.limits import MAX_DIGITS, MAX_JSON_DEPTH

_STRINGS = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
_NOT_BRACKETS = re.compile(r"[^\[\]{}]+")


def parse_json(text: str) -> Any:
    """The document. Decimals and long integers stay text, for `parse_value` to read exactly."""
    brackets = _NOT_BRACKETS.sub("", _STRINGS.sub("", text))
    if any(depth > MAX_JSON_DEPTH for depth in accumulate(1 if c in "[{" else -1 for c in brackets)):
        raise TooLarge(f"the JSON is nested past the limit of {MAX_JSON_DEPTH} levels")
    try:
        return json.loads(text, parse_float=str, parse_int=_integer, parse_constant=str, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None


def check_format(document: object, expected: str) -> dict[str, Any]:
    """The document, if it is an object in this format."""
    if not isinstance(document, dict) or "format" not in document:
        raise InputError(f'expected a JSON object with "format": "{expected}"')
    if document["format"] != expected:
        raise InputError(f"unknown format {excerpt(document['format'])}; this version reads {expected!r}")
    return document


def _integer(text: str) -> int | str:
    return int(text) if len(text) <= MAX_DIGITS else text


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"the key {excerpt(key)} stands twice in one object")
            seen.add(key)
    return result
