"""Rows of samples through a model, and the variables that come out."""
