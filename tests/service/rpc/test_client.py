"""What only a client does. tests/interface holds what it shares with the library."""

import socket
import subprocess
import sys

import pytest

from dialogue import Client, UnavailableError


def test_no_server_is_a_clear_error():
    with socket.socket() as ours:  # bound but not listening
        ours.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{ours.getsockname()[1]}"
        with Client(address) as client, pytest.raises(UnavailableError, match=f"cannot reach a server at {address}"):
            client.warm_up()


def test_the_client_loads_no_model():
    program = "import sys; from dialogue import Client; print({'numpy', 'vosk', 'kenlm'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
