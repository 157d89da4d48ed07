"""The worker processes that a program has started."""

import os
from pathlib import Path

from support.command import is_running


def children(process_id=None):
    lists = Path(f"/proc/{process_id or os.getpid()}/task").glob("*/children")
    found = set()
    for path in lists:
        try:
            found |= {int(word) for word in path.read_text().split()}
        except (FileNotFoundError, ProcessLookupError):
            continue  # The thread has ended.
    return set(filter(is_running, found))


def descendants(process_id=None):
    """A take plays in a copy of its worker."""
    return {each for child in children(process_id) for each in {child} | descendants(child)}
