"""Running a command on a terminal, as a person does."""

import contextlib
import os
import pty
import select

from programs import WAIT_SECONDS, started


class Screen:
    """All that has been written to a terminal."""

    def __init__(self, descriptor):
        self.descriptor, self.shown = descriptor, b""

    def read(self, until=None):
        """The text so far, once it holds `until` or the last writer has gone."""
        while until is None or until.encode() not in self.shown:
            assert select.select([self.descriptor], [], [], WAIT_SECONDS)[0], self.shown
            try:
                chunk = os.read(self.descriptor, 65536)
            except OSError:  # This is how Linux reports the end of a terminal.
                break
            if not chunk:
                break
            self.shown += chunk
        return self.shown.decode(errors="replace").replace("\r\n", "\n")


@contextlib.contextmanager
def on_terminal(*command, **options):
    """A process, and the screen that has its standard output and error."""
    screen, terminal = pty.openpty()
    with (
        open(screen, "rb", buffering=0),
        started(*command, stdout=terminal, stderr=terminal, **options) as process,
    ):
        os.close(terminal)
        yield process, Screen(screen)
