"""What each first move costs."""
