"""A fire, and a member that it heats."""
