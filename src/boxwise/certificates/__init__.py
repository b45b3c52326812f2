"""Proofs that stand without the solver: their writer and their checker."""
