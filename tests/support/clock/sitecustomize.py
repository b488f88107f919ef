"""Python loads this in each process that a test starts, which so keeps the suite's clock."""

import os
import time
from contextlib import suppress

with suppress(ImportError):  # an install from the wheel has no test tools
    import time_machine

    time_machine.travel(time.time() + float(os.environ["TEST_CLOCK_OFFSET"])).start()
    time.time()  # it starts to tick only when it is first read
