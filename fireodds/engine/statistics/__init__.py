"""Statistics of samples, made so that blocks can be merged."""
