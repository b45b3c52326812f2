"""A whole policy as a numbered key, in text, Markdown and HTML, and as a list of its paths."""
