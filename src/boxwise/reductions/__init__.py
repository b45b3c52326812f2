"""The reductions of the paper: each builds a new instance and lifts its policy back."""
