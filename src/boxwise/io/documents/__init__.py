"""Our JSON documents."""
