"""Generators, comparisons, hunts, sweeps and baselines."""
