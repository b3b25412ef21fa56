"""What the kernels share: the vector type, the gas curves they call, and their watch on temperatures."""
