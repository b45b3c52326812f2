"""Every method by name. Each package lists its own in a `catalogue` module."""

from collections.abc import Callable
from typing import Any

from boxwise.approx.catalogue import METHODS as APPROXIMATIONS
from boxwise.approx.mixture_catalogue import METHODS as FOR_MIXTURES
from boxwise.core.errors import InputError, excerpt
from boxwise.core.fields import KINDS
from boxwise.core.method import Method
from boxwise.exact.catalogue import METHODS as EXACT

_REGISTERED = {method.name: method for method in (*EXACT, *APPROXIMATIONS, *FOR_MIXTURES)}


def methods() -> tuple[Method, ...]:
    """All registered methods, the exact ones first."""
    return tuple(_REGISTERED.values())


def find_method(method: str | Method | Callable[..., Any]) -> Method:
    """The method of this name, or a user's own function as a method."""
    if isinstance(method, Method):
        return method
    if callable(method):
        return Method(getattr(method, "__name__", "custom"), KINDS, method)
    if method not in _REGISTERED:
        raise InputError(f"unknown method {excerpt(method)}; choose from {', '.join(_REGISTERED)}")
    return _REGISTERED[method]
