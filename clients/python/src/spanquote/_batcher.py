"""Batches from an iterator that may be fast, slow or blocked."""

import contextvars
import queue
import sys
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

_Item = TypeVar("_Item")

# Closing waits this long for the iterator to return, and then takes it to be blocked.
_CLOSE_TIMEOUT_SECONDS = 0.25


@dataclass
class _End:
    """Follows the last item, with the exception that the iterator raised, if it did."""

    error: BaseException | None = None


class Batcher(Generic[_Item]):
    """Reads items on a thread of its own, and hands over whatever has arrived.

    A batch never waits to be filled. So a fast iterator gives full batches, and an item from a
    slow one goes out at once, even if the iterator then blocks until that item is answered.
    """

    def __init__(self, items: Iterator[_Item], batch_size: int) -> None:
        self._items = items
        self._batch_size = batch_size
        self._max_waiting = 2 * batch_size
        self._waiting: queue.SimpleQueue[_Item | _End] = queue.SimpleQueue()
        self._room = threading.Condition()
        self._is_closed = False
        # The iterator sees the caller's context, such as decimal's settings. The thread is a
        # daemon, because nothing can interrupt an iterator that is blocked.
        self._reader = threading.Thread(
            target=contextvars.copy_context().run,
            args=[self._read],
            name="spanquote-bids",
            daemon=True,
        )

    def start(self) -> None:
        self._reader.start()

    def close(self) -> None:
        """Ends the batches. Unless the iterator is blocked, the caller may then use it again."""
        with self._room:
            self._is_closed = True
            self._room.notify()
        self._waiting.put(_End())
        # The garbage collector may close an abandoned stream on the reader's own thread, or while
        # Python exits, when no thread can be joined.
        if self._reader is not threading.current_thread() and not sys.is_finalizing():
            self._reader.join(_CLOSE_TIMEOUT_SECONDS)

    def batches(self) -> Iterator[list[_Item]]:
        """The items in order. An exception of the iterator is raised after those before it."""
        item = self._waiting.get()
        while not isinstance(item, _End):
            batch = [item]
            end = self._fill(batch)
            yield batch
            item = end or self._waiting.get()
        if item.error is not None:
            raise item.error

    def _fill(self, batch: list[_Item]) -> _End | None:
        """Adds the items that are waiting, and returns the end if it is among them."""
        for _ in range(min(self._waiting.qsize(), self._batch_size - 1)):
            item = self._waiting.get()
            if isinstance(item, _End):
                return item
            batch.append(item)
        with self._room:
            self._room.notify()
        return None

    def _read(self) -> None:
        try:
            for item in self._items:
                self._waiting.put(item)
                if self._waiting.qsize() >= self._max_waiting:
                    self._wait_for_room()
                if self._is_closed:
                    break
        except BaseException as error:
            self._waiting.put(_End(error))
        else:
            self._waiting.put(_End())

    def _wait_for_room(self) -> None:
        with self._room:
            while self._waiting.qsize() >= self._max_waiting and not self._is_closed:
                self._room.wait()
