"""The version of Boxwise."""

__version__ = "0.1.0"
