"""Homework and examinations: the inside of `mcbook sheet`, and of `mcbook mark --key`.

``sheet_file`` reads the sheet, and ``key`` gives each student a version. ``making`` writes
the ``notebooks``, the ``papers`` and the ``quiz``. ``marking`` is the sheet as the marker sees it.
"""
