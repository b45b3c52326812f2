"""Every method by name, with its guarantee and its options."""
