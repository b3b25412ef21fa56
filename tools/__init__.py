"""What is generated from the code, other than the docs."""
