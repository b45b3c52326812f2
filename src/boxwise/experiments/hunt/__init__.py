"""The search for a method's worst instance."""
