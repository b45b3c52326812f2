"""Integer programmes: a second way to the optimum that shares nothing with the search. models/ states them."""
