"""Gas temperature against time."""
