"""A real server, seen from outside: its process, its admin port and its service."""

import contextlib
import http.client
import signal

from clients import connect
from programs import BINARY, WAIT_SECONDS, free_port, spanquote, started, wait_until


class Endpoint:
    """The two ports of a server, however it is run."""

    def __init__(self, host="127.0.0.1", port=None):
        self.host, self.port, self.admin_port = host, port or free_port(), free_port()
        self.address = f"{host}:{self.port}"
        self.admin_address = f"{host}:{self.admin_port}"

    @property
    def variables(self):
        return {"SPANQUOTE_LISTEN": self.address, "SPANQUOTE_ADMIN_LISTEN": self.admin_address}

    def get(self, path):
        """The admin port's status and body, or None for both if it is closed."""
        connection = http.client.HTTPConnection(self.admin_address, timeout=WAIT_SECONDS)
        with contextlib.closing(connection), contextlib.suppress(ConnectionError):
            connection.request("GET", path)
            response = connection.getresponse()
            return response.status, response.read().decode()
        return None, None

    def is_ready(self):
        return self.get("/readyz")[0] == 200

    def metric(self, name, **labels):
        """The sum of the series with this name and these labels."""
        total = 0
        for line in self.get("/metrics")[1].splitlines():
            series, _, value = line.rpartition(" ")
            if series.partition("{")[0] == name and all(
                f'{label}="{text}"' in series for label, text in labels.items()
            ):
                total += float(value)
        return total

    def command(self, *arguments, **options):
        return spanquote(*arguments, "--server", self.address, **options)

    def connect(self, credentials=None):
        return connect(self.address, credentials)


class Server(Endpoint):
    """`spanquote serve`. Its log goes to the test's standard error."""

    def __init__(self, cleanup, *options, env=None, **address):
        super().__init__(**address)
        self.cleanup, self.options, self.env = cleanup, options, env or {}

    def start(self, until=Endpoint.is_ready):
        command = started(BINARY, "serve", *self.options, env=self.variables | self.env)
        self.process = self.cleanup.enter_context(command)
        wait_until(lambda: self.process.poll() is not None or until(self), "the server is up")
        assert self.process.poll() is None, "the server exited at its start"
        return self

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        return self.process.wait(WAIT_SECONDS)
