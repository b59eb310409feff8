"""What exists only for speed: spins packed into words, tiles, and loops that can be paused.

Each does what a plain function in the folder above does, and is tested against it.
"""
