"""Azure's emulator, Azurite, on loopback and with a dummy key."""

import base64
import contextlib
import hmac
import http.client
import socket
import subprocess
import threading
from email.utils import formatdate

from programs import WAIT_SECONDS, free_port, is_listening, started, wait_until

ACCOUNT, CONTAINER, KEY = "dummy", "tenders", b"a dummy key"


class Relay:
    """Passes connections on to a port. A stop is an outage that leaves the data behind it alone."""

    def __init__(self, target_port):
        self.port, self.target_port = free_port(), target_port

    def start(self):
        self.sockets = [socket.create_server(("127.0.0.1", self.port))]
        self.accepting = threading.Thread(target=self.accept, args=self.sockets[:1])
        self.accepting.start()

    def stop(self):
        self.close(self.sockets[0])
        self.accepting.join()
        for each in self.sockets:
            self.close(each)

    def accept(self, listener):
        with contextlib.suppress(OSError):
            while True:
                client, _ = listener.accept()
                target = socket.create_connection(("127.0.0.1", self.target_port))
                self.sockets += [client, target]
                for source, sink in [(client, target), (target, client)]:
                    sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self.copy, args=[source, sink], daemon=True).start()

    def copy(self, source, sink):
        with contextlib.suppress(OSError):
            while chunk := source.recv(1 << 16):
                sink.sendall(chunk)
        self.close(sink)

    @staticmethod
    def close(connection):
        """A thread that is waiting on the socket wakes only at a shutdown."""
        with contextlib.suppress(OSError):
            connection.shutdown(socket.SHUT_RDWR)
        connection.close()


class AzureContainer(Relay):
    def __init__(self, cleanup):
        super().__init__(free_port())
        key = base64.b64encode(KEY).decode()
        self.url = f"az://{CONTAINER}/spanquote"
        self.variables = {
            "AZURE_STORAGE_ENDPOINT": f"http://127.0.0.1:{self.port}/{ACCOUNT}",
            "AZURE_ALLOW_HTTP": "true",
            "AZURE_STORAGE_ACCOUNT_NAME": ACCOUNT,
            "AZURE_STORAGE_ACCOUNT_KEY": key,
        }
        azurite = started(
            "azurite-blob",
            *["--blobHost", "127.0.0.1", "--blobPort", self.target_port],
            *["--inMemoryPersistence", "--disableTelemetry", "--silent"],
            env={"AZURITE_ACCOUNTS": f"{ACCOUNT}:{key}"},
            stdout=subprocess.DEVNULL,
        )
        cleanup.enter_context(azurite)
        wait_until(lambda: is_listening(self.target_port), "Azurite is up")
        self.create()
        self.start()
        cleanup.callback(self.stop)

    def create(self):
        """Sends "Create Container", signed with the shared key."""
        path = f"/{ACCOUNT}/{CONTAINER}"
        headers = {"x-ms-date": formatdate(usegmt=True), "x-ms-version": "2023-11-03"}
        standard_headers = [""] * 11
        own_headers = [f"{name}:{value}" for name, value in headers.items()]
        resource = [f"/{ACCOUNT}{path}", "restype:container"]
        text = "\n".join(["PUT", *standard_headers, *own_headers, *resource])
        signature = base64.b64encode(hmac.digest(KEY, text.encode(), "sha256")).decode()
        headers["authorization"] = f"SharedKey {ACCOUNT}:{signature}"

        connection = http.client.HTTPConnection("127.0.0.1", self.target_port, timeout=WAIT_SECONDS)
        with contextlib.closing(connection):
            connection.request("PUT", f"{path}?restype=container", headers=headers)
            response = connection.getresponse()
            assert response.status == 201, response.read()
