"""The formats that hold a table."""
