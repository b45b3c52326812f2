"""The kinds of problem, a file for each way of stopping. Other code asks a kind, and does not compare its name."""

from collections.abc import Callable
from typing import Final

from boxwise.model.errors import InputError, excerpt
from boxwise.model.kinds.base import Kind
from boxwise.model.kinds.cover import Cover
from boxwise.model.kinds.identify import Identify
from boxwise.model.kinds.pandora import Pandora
from boxwise.model.kinds.threshold import Threshold

_BY_NAME: Final = {kind.name: kind for kind in (Pandora(), Threshold(), Cover(), Identify())}

KINDS: Final = tuple(_BY_NAME)
DEFAULT_KIND: Final = Pandora.name


def kind_named(name: object) -> Kind:
    """The kind of this name."""
    if not isinstance(name, str) or name not in _BY_NAME:
        raise InputError(f"unknown problem {excerpt(name)}; choose from {', '.join(KINDS)}")
    return _BY_NAME[name]


def kinds_that(test: Callable[[Kind], object]) -> tuple[str, ...]:
    """The names of the kinds that pass a test."""
    return tuple(name for name, kind in _BY_NAME.items() if test(kind))


def name_kinds(test: Callable[[Kind], object]) -> str:
    """The same for a message: "`pandora` and `threshold`"."""
    return " and ".join(f"`{name}`" for name in kinds_that(test))
