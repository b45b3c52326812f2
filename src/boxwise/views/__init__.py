"""A policy or a result for people: as text, as a picture, or step by step."""
