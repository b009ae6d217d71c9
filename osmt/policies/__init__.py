"""The algorithms, one to a file. Each is a function of one `Arrival`, or a class whose object is one.

These are the definitions. The engine has a fast twin of each, and the tests hold the two equal.
"""
