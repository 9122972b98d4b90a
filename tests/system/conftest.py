import contextlib

import pytest
from containers import built_image
from servers import Server


@pytest.fixture
def cleanup():
    """Ends what a test has started, the last first."""
    with contextlib.ExitStack() as stack:
        yield stack


@pytest.fixture
def serve(cleanup):
    def serve(*options, store="memory", **keywords):
        return Server(cleanup, "--store", store, *options, **keywords).start()

    return serve


@pytest.fixture(scope="session")
def image():
    with built_image() as name:
        yield name
