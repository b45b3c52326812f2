"""A thin adapter for each library of solvers."""
