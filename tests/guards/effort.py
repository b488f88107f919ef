"""TEST_EFFORT multiplies the number of seeded examples, for a longer search than the usual one."""

import os

EFFORT = int(os.environ.get("TEST_EFFORT") or 1)
