"""The one judge of what a policy costs."""
