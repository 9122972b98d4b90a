"""The channel to a server: its address, TLS and token, and the retries of single calls."""

import os
import random
import re
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import grpc

from spanquote._errors import Error, InvalidArgumentError, UnavailableError, error_from_status
from spanquote.v1.spanquote_pb2_grpc import QuoteServiceStub

Pem: TypeAlias = bytes | str | os.PathLike[str]
"""A certificate or a key in PEM: its bytes, or the path of its file."""

_Reply = TypeVar("_Reply")

# A single call gives up sooner than a stream, so that a wrong address is soon reported.
_CALL_RETRY_SECONDS = 2.0
_FIRST_PAUSE_SECONDS = 0.02
_LONGEST_PAUSE_SECONDS = 1.0

_MAX_PORT = 65535
_ADDRESS = re.compile(
    r"((?P<scheme>https?)://)?(?P<host>[\w.-]+|\[[\w:.%]+\])(:(?P<port>\d{1,5}))?/?", re.ASCII
)

_CHANNEL_OPTIONS = [
    # Calls take turns among all the addresses of the server's name.
    ("grpc.lb_policy_name", "round_robin"),
    # By default, grpcio waits for up to two minutes before it tries a lost server again.
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
    ("grpc.dns_min_time_between_resolutions_ms", 1000),
    # Pings find a server that has gone without closing its connection.
    ("grpc.keepalive_time_ms", 15_000),
    ("grpc.keepalive_timeout_ms", 15_000),
    ("grpc.http2.ping_timeout_ms", 15_000),
    ("grpc.http2.max_pings_without_data", 0),
    # A new client does not inherit another one's connection, or its wait to reconnect.
    ("grpc.use_local_subchannel_pool", 1),
]


class Backoff:
    """Pauses between attempts. They double, and vary so that clients do not return together."""

    def __init__(self, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds
        self._pause = _FIRST_PAUSE_SECONDS

    def pause(self) -> bool:
        """Waits before the next attempt, or returns False if it is time to give up."""
        seconds_left = self._deadline - time.monotonic()
        if seconds_left <= 0:
            return False
        # The shared generator is left alone, since the program may have seeded it.
        jitter = random.SystemRandom().uniform(0.5, 1.5)
        time.sleep(min(self._pause * jitter, seconds_left))
        self._pause = min(2 * self._pause, _LONGEST_PAUSE_SECONDS)
        return True


class Connection:
    """A channel, and what every call on it carries."""

    def __init__(
        self,
        server: str,
        channel: grpc.Channel,
        token: str | None,
        timeout: float | None,
        retry_for: float,
    ) -> None:
        self.stub: Any = QuoteServiceStub(channel)  # type: ignore[no-untyped-call]
        self.metadata = _authorization(token)
        self.retry_for = retry_for
        self._server = server
        self._channel = channel
        self._timeout = timeout
        self._is_closed = False

    def close(self) -> None:
        self._is_closed = True
        self._channel.close()

    def check_open(self) -> None:
        if self._is_closed:
            raise Error("the client is closed")

    def error_from(self, status: grpc.RpcError) -> Error:
        """Our exception for a failed call. Closing the client cancels its calls."""
        self.check_open()
        return error_from_status(status, self._server)

    def call(self, method: Callable[..., _Reply], request: object) -> _Reply:
        """Makes a call once."""
        self.check_open()
        try:
            return method(request, metadata=self.metadata, timeout=self._timeout)
        except grpc.RpcError as status:
            raise self.error_from(status) from None

    def responses(self, method: Callable[..., Any], request: object) -> list[Any]:
        """Makes a call whose responses are a stream, and reads them all."""
        call = self.call(method, request)
        try:
            return list(call)
        except grpc.RpcError as status:
            raise self.error_from(status) from None
        finally:
            call.cancel()

    def retry(self, attempt: Callable[[], _Reply]) -> _Reply:
        """Repeats a call that is safe to repeat, for as long as the server is briefly away."""
        backoff = Backoff(min(self.retry_for, _CALL_RETRY_SECONDS))
        while True:
            try:
                return attempt()
            except UnavailableError:
                if not backoff.pause():
                    raise

    def open_quote_stream(self, requests: Iterator[bytes]) -> Any:
        """Starts a QuoteStream call whose messages stay bytes in both directions."""
        self.check_open()
        method: Any = self._channel.stream_stream("/spanquote.v1.QuoteService/QuoteStream")
        return method(requests, metadata=self.metadata)


def open_channel(server: str, ca: Pem | None, cert: Pem | None, key: Pem | None) -> grpc.Channel:
    """A channel that connects at its first call. It has TLS for https://, or with any PEM."""
    address = _ADDRESS.fullmatch(server)
    if not address or int(address["port"] or 0) > _MAX_PORT:
        raise InvalidArgumentError(f"{server!r} is not an address such as 127.0.0.1:50051")
    if (cert is None) != (key is None):
        raise InvalidArgumentError("tls_cert and tls_key must be given together")
    has_pem = ca is not None or cert is not None
    if has_pem and address["scheme"] == "http":
        raise InvalidArgumentError(
            f"{server} is not an https:// address, so it takes no tls_ option"
        )

    has_tls = has_pem or address["scheme"] == "https"
    port = address["port"] or (443 if has_tls else 80)
    target = f"dns:///{address['host']}:{port}"
    if not has_tls:
        return grpc.insecure_channel(target, _CHANNEL_OPTIONS)
    credentials = grpc.ssl_channel_credentials(
        root_certificates=_read_pem("tls_ca", ca),
        private_key=_read_pem("tls_key", key),
        certificate_chain=_read_pem("tls_cert", cert),
    )
    return grpc.secure_channel(target, credentials, _CHANNEL_OPTIONS)


def _read_pem(option: str, pem: Pem | None) -> bytes | None:
    if pem is None:
        return None
    # PEM text taken for a path would be repeated in the error, and it may be a private key.
    if isinstance(pem, str) and "-----BEGIN" in pem:
        return pem.encode()
    content = pem if isinstance(pem, bytes) else Path(pem).read_bytes()
    if b"-----BEGIN" not in content:
        raise InvalidArgumentError(f"{option} is not in PEM form")
    return content


def _authorization(token: str | None) -> list[tuple[str, str]]:
    if token is None:
        return []
    if not re.fullmatch(r"[!-~]+", token.strip()):
        raise InvalidArgumentError("a token is printable ASCII without spaces")
    return [("authorization", f"Bearer {token.strip()}")]
