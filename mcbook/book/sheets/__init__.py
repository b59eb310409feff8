"""Homework and examinations: the inside of `mcbook sheet`, and of `mcbook mark --key`.

``sheet_file`` and ``roster`` read the lecturer's files, and ``key`` gives each student a version.
``making`` writes the ``notebooks``, the ``papers`` and the files for ``moodle``. ``marking`` finds
whose each hand-in is (``owners``), runs it, and joins ``judging`` and ``by_hand`` to the ``pages``.
"""
