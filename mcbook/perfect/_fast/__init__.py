"""What exists only for speed: compiled loops over many samples, which can be paused.

Each reads the same random numbers as a plain function in the folder above, and gives the same
samples.
"""
