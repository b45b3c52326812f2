"""The audit: the paper's statements and the cited guarantees, tested on seeded instances."""
