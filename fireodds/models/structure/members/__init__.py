"""Members: how they heat up, and when they fail."""
