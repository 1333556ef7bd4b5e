import signal

import pytest


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """A shell's background job, as in CI, would otherwise ignore Ctrl-C."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)
