"""Honest figures on measured data."""
