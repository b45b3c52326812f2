"""`--scheduler`: one proof, spread over the workers of a cluster. docs/proofs/search.md says why it is sound."""
