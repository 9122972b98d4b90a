"""A real S3 server, moto, on loopback and with dummy keys."""

import contextlib
import logging
import socket
import threading
from urllib.parse import urlparse

import boto3
from botocore.config import Config
from moto.moto_server.werkzeug_app import create_backend_app
from moto.s3.models import s3_backends
from programs import free_port
from werkzeug.serving import make_server

logging.getLogger("werkzeug").setLevel(logging.ERROR)


class Bucket:
    """Its objects are in this process, so they outlive a stop of the server, as on a disk."""

    def __init__(self, cleanup, url="s3://tenders/spanquote", authority=None):
        self.url, self.port = url, free_port()
        self.tls = authority and tuple(map(str, authority.server))
        self.variables = {
            "AWS_ENDPOINT_URL": f"{'https' if self.tls else 'http'}://127.0.0.1:{self.port}",
            "AWS_ALLOW_HTTP": "false" if self.tls else "true",
            "AWS_ACCESS_KEY_ID": "dummy",
            "AWS_SECRET_ACCESS_KEY": "dummy",
            "AWS_REGION": "us-east-1",
        }
        self.application = create_backend_app("s3")
        self.start()
        cleanup.callback(s3_backends.reset)
        cleanup.callback(self.stop)
        boto3.client(
            "s3",
            endpoint_url=self.variables["AWS_ENDPOINT_URL"],
            aws_access_key_id="dummy",
            aws_secret_access_key="dummy",
            region_name="us-east-1",
            verify=authority and str(authority.ca),
            config=Config(proxies={}, defaults_mode="legacy"),
        ).create_bucket(Bucket=urlparse(url).hostname)

    def start(self):
        # One request at a time: moto checks If-None-Match and then writes, with no lock between,
        # where S3 does both at once.
        self.server = make_server(
            "127.0.0.1", self.port, self.application, threaded=False, ssl_context=self.tls
        )
        self.thread = threading.Thread(target=self.server.serve_forever, args=[0.02])
        self.thread.start()

    def stop(self):
        self.server.shutdown()
        self.thread.join()

    @contextlib.contextmanager
    def hanging(self):
        """Connections are accepted, and never answered."""
        self.stop()
        with socket.create_server(("127.0.0.1", self.port)):
            yield
