"""Every method beside the optimum."""
