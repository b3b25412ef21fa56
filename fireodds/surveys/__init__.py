"""Work that has no study: fire-load inventories, fits to surveys, and probit trials."""
