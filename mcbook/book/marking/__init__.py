"""The inside of `mcbook mark`, which has no public names. ``marker`` has the steps in their order.

A student's mark is what is seen on running each cell in order in a fresh kernel, going on after
an error.
"""
