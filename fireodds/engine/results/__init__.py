"""A result, and what it says."""
