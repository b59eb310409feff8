"""Every Python that the tests start finds this, and so looks for garbage less often.

At the usual threshold, the many kernels and workers spend a tenth of their time on it.
"""

import gc
import sys

gc.set_threshold(50_000)
# As the mcbook command does: jsonschema does without it, and it takes two seconds to import.
sys.modules.setdefault("rfc3987_syntax", None)
