"""Families by sizes by seeds by methods."""
