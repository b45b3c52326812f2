"""Seeded instances and games."""
