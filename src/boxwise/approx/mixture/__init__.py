"""Approximations for mixtures."""
