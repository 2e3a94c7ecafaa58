"""The one source of time. Tests replace `source`."""

import math
import time
from datetime import UTC, datetime

source = time.time


def now() -> datetime:
    return datetime.fromtimestamp(source(), UTC)


def seconds_until(moment: datetime) -> int:
    """Rounded up, so that whoever waits this long is not early."""
    return max(0, math.ceil((moment - now()).total_seconds()))
