"""The best single order of the boxes."""
