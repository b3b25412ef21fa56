"""A result as terminal text, figures, a page and tables."""
