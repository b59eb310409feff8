"""Three experiments with perfect samples of the Ising model on free n × n grids.

Without arguments each runs at full size, which takes minutes. The ratio α is coupling / T.
"""

from mcbook.experiments.costs import running_times
from mcbook.experiments.laws import frequencies, magnetization
from mcbook.experiments.report import Report

__all__ = ["Report", "frequencies", "magnetization", "running_times"]
