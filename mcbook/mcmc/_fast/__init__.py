"""What exists only for speed. Each gives the draws of a plain function in the folder above."""
