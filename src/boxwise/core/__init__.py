"""Problems, policies, exact evaluation and results. Imports nothing else of ours."""
