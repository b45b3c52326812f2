"""The branch and bound on mixtures."""
