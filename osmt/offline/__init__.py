"""The offline optimum: a seller is shown all the buyers at the start, but none of their answers.

A method is chosen by counting its steps before it starts. A step is one move in one state.

A *crowd* is all the buyers of one run, by kind. A buyer's *kind* is their type and the offers still open.
"""
