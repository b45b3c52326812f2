"""Checks a `boxwise-certificate` of any version. It needs nothing but Python: `python -I checker.py CERTIFICATE`.

Nature draws a row of a table. A policy opens boxes, pays their costs, sees their cells, and stops at a price.
An upper bound on the optimum is a policy's cost, found by running it on every row. The lower bound is an induction
over *states*: the rows still possible, the price of stopping, and the room for more boxes. A state's *total* is the
least sum over its rows of weight times what is still to pay. A *step* bounds one total from below, by bounding each
thing that a policy can do next. docs/proofs/certificates.md proves the rules.

The rules are stated for the compact form, on whole numbers. JSON is put into that form first.

Exit 0: the claim is proved. Exit 1: a step is false. Exit 2: the file is no certificate, or is past a limit.
"""

from .checking import check, main, read
from .refusals import Rejected, Unreadable
from .verdict import Verdict

__all__ = ["Rejected", "Unreadable", "Verdict", "check", "main", "read"]
