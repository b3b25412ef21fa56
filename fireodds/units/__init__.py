"""Units as people write them, in studies and in tables."""
