"""Members as a study meets them: their keys, criteria and outputs."""
