"""A study as numbered blocks of work, and their assembly into a result."""
