"""What exists only for speed: elimination in blocks, and a table that shortens each step's search.

Each does what a plain function in the folder above does, and is tested against it.
"""
