"""The compiled loops that heat a member, and what they share."""
