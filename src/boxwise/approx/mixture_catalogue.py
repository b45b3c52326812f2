"""The approximations for mixtures, by name."""

from boxwise.core.method import Method

METHODS: tuple[Method, ...] = ()
