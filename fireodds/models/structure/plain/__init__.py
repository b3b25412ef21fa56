"""The plain solvers, which give every kernel a second calculation.

They take one sample at a time, in float64 and without lanes. They share the tables of materials with the kernels, and
no mesh, time step or search.
"""
