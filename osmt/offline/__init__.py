"""The offline optimum: a seller is shown all the buyers at the start, but none of their answers.

Work is counted in steps before it starts. A step is one move in one state, and takes about 10 ns.
"""
