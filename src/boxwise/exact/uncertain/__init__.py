"""The optimum of a table with uncertain cells. docs/proofs/uncertain-cells.md has the proofs."""
