"""The sections that every kind of study can have."""
