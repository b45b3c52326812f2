"""Pictures of a policy."""
