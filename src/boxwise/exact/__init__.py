"""Methods that prove an optimum by search."""
