"""Ends the streams that a program leaves open, before Python stops their threads.

Python stops a daemon thread wherever it is, even while it holds one of grpcio's locks or ours.
A stream that was closed only after that would wait for the lock, and the program would never exit.
"""

import atexit
import contextlib
from collections.abc import Generator
from typing import TypeVar

from spanquote._errors import Error

_Item = TypeVar("_Item")

_open_streams: set[Generator[object, None, None]] = set()
_closed_at_exit: set[Generator[object, None, None]] = set()


def closing_at_exit(stream: Generator[_Item, None, None]) -> Generator[_Item, None, None]:
    """Yields the items of `stream`. If it was closed at exit, reading on raises an error."""
    _open_streams.add(stream)
    try:
        yield from stream
    finally:
        _open_streams.discard(stream)
    if stream in _closed_at_exit:
        raise Error("the stream was closed because Python is exiting")


@atexit.register
def _close_open_streams() -> None:
    for stream in _open_streams.copy():
        _closed_at_exit.add(stream)
        # A stream that another daemon thread is reading cannot be closed. That thread keeps it to
        # the end, so nothing closes it later.
        with contextlib.suppress(ValueError):
            stream.close()
