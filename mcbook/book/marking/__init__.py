"""The inside of `mcbook mark`, which has no public names.

A student's mark is what is seen on running each cell in order in a fresh kernel, going on after
an error.

``hand_ins`` and ``platforms`` find whose files are whose. ``running`` sends a notebook's cells to a
kernel from ``kernel_server``, and ``results`` reads the log of its checks. ``marker`` joins these
to the ``reports`` and the ``gradebook``.
"""
