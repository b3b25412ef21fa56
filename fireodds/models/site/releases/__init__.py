"""What escapes, and where the wind takes it."""
