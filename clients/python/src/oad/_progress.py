"""Shows a job's bounds while it runs."""

import sys
import time
from collections.abc import Callable
from typing import TypeAlias

from oad._job import Job

OnProgress: TypeAlias = Callable[[Job], object]

_SECONDS_BETWEEN_LINES = 5.0
_LINE_WIDTH = 79


class ProgressLine:
    """One line that rewrites itself in a terminal or notebook, and a line every few seconds in a log."""

    def __init__(self) -> None:
        self._is_live = sys.stderr.isatty() or "ipykernel" in sys.modules
        self._next_line = 0.0

    def __call__(self, job: Job) -> None:
        if self._is_live:
            line = _describe(job)[:_LINE_WIDTH].ljust(_LINE_WIDTH)
            print(f"\r{line}", end="\n" if job.finished else "", file=sys.stderr, flush=True)
        elif job.finished or time.monotonic() >= self._next_line:
            print(_describe(job), file=sys.stderr, flush=True)
            self._next_line = time.monotonic() + _SECONDS_BETWEEN_LINES


def _describe(job: Job) -> str:
    if job.detail:
        news = job.detail
    elif job.cells_total > 1:
        news = f"{job.cells_done} of {job.cells_total} solves"
    elif job.upper_bound is None:
        news = f"bound {job.lower_bound:.7g}, no design yet"
    else:
        news = f"bound {job.lower_bound:.7g}, best {job.upper_bound:.7g}"
        if job.lower_bound > 0:
            news += f", gap {max(job.upper_bound / job.lower_bound - 1, 0):.2%}"
    return f"{job.seconds:6.1f} s  {job.state}: {news}"
