"""Every Python that the tests start finds this, and so looks for garbage less often.

At the usual threshold, the many kernels and workers spend a tenth of their time on it.
"""

import gc

gc.set_threshold(50_000)
