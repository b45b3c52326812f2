"""Approximation algorithms: each is a function from a problem to a policy.

In their docstrings, a table has m scenarios and n boxes.
"""
