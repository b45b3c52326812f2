"""The branch and bound on tables: on the compiled kernel, or in Python."""
