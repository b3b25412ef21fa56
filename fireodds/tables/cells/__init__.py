"""A file as rows of cells, before anything is known about what they mean."""
