"""mcbook beside its peers: ``python start.py benchmark [PART...]``."""

import os
import sys
from pathlib import Path

# One thread for each side. These must be set before numpy loads, and child processes inherit them.
for _library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON"):
    os.environ[f"{_library}_NUM_THREADS"] = "1"
os.environ["TQDM_DISABLE"] = "1"
# The tests' modules know how to drive a browser and a kernel.
sys.path.append(str(Path(__file__).parents[1] / "tests" / "helpers"))
