"""How many kernels can run at once under the system's limit on open files."""

import sys
from collections.abc import Callable
from contextlib import suppress

# A job holds about 15 on Linux. On macOS, ZeroMQ needs two for each one that signals a thread.
_FILES_PER_JOB = 32
_FILES_BESIDES = 32


def fit_jobs(wanted: int, say: Callable[[str], None]) -> int:
    """Raise the limit for `wanted` jobs if that is allowed, and return how many of them fit."""
    if sys.platform == "win32":
        return wanted
    import resource

    needed = _FILES_BESIDES + wanted * _FILES_PER_JOB
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= needed:
        return wanted
    raised = needed if hard == resource.RLIM_INFINITY else min(needed, hard)
    # macOS can refuse a value that is below the hard limit.
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (raised, hard))
        soft = raised
    jobs = max(1, (soft - _FILES_BESIDES) // _FILES_PER_JOB)
    if jobs < wanted:
        say(
            f"Running {jobs} at a time instead of {wanted}: "
            f"the system allows only {soft} open files (ulimit -n)."
        )
    return jobs
