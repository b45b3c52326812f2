"""Approximation algorithms: each is a function from a problem to a policy."""
