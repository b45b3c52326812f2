"""Problems, policies and what they cost. Imports nothing else of ours."""
