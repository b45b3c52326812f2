"""Comparisons, held-out scores, hunts, sweeps and baselines."""
