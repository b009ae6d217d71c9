"""The benchmark LP of an instance: written out, with its dual, and as CVXPY and LaTeX."""
