"""The engine plays runs (loop.py) and carries exact distributions (distribution.py), quickly.

Its words:

- A *star* is one buyer type's edges. An edge is *reached* if it is in the order and none before it succeeds.
- A *kernel* is a function that Numba can compile; see jit.py. A *twin* is the fast form of a definition in
  policies/ or blackbox/.
- A *knot* is a stretch of rounds that shares one row of a table.
- An item *wears* if it can run out of probes before the last round.
- Rounds t count from 0. The letters u, v and e are the numbers of an item, a type and an edge.

Kernels cannot allocate, so callers pass all that they need. These parameters mean the same everywhere:

stars : Stars
    The instance, as arrays.
box : BoxTables
    The black box.
small : SmallStars
    The uniform box's answers for stars of a few edges.
tables : PolicyTables
    The policy.
scratch : Scratch
    One thread's working space, in which a star goes in and an order or reach chances come out.
table : ndarray
    Working space for the recursion in sequences.py.
ask : callback
    The way to a user's black box; see callback.py.
streams : ndarray
    The state of one run's random numbers.
gone_at : ndarray
    For each item, the first round in which it is not safe.
left, copies : ndarray
    For each item, the probes and the copies that it has left.
"""
