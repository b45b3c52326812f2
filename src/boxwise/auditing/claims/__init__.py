"""The statements themselves, a file for each part of the paper."""
