"""Which rows and columns of a user's table are names, weights, costs and boxes. Files and frames share it."""
