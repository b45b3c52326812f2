"""Named instances with proved optima."""
