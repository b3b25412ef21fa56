"""From a study to its samples, outputs and statistics, one block at a time; and the estimators."""
