"""Two replicas on PostgreSQL, behind nginx with the example's configuration."""

import shutil
import socket
import subprocess
from contextlib import ExitStack, contextmanager, suppress

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

from benchmarks.serving import ROOT, Server
from dialogue import Client, UnavailableError
from dialogue.proto import dialogues_pb2 as api
from tests.service.rpc.support import TIMEOUT, Feed, Stubs, metrics, until

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
pytestmark = pytest.mark.skipif(not NGINX, reason="nginx is not installed")


@contextmanager
def balancer(folder, replicas):
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = f"127.0.0.1:{free.getsockname()[1]}"
    site = (ROOT / "examples" / "nginx.conf").read_text()
    for port, actual in zip((50051, 50052, 50053), (address, *(each.address for each in replicas)), strict=True):
        site = site.replace(f"127.0.0.1:{port} ", f"{actual} ")
    scratch = "".join(f"{kind}_temp_path {folder};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid nginx.pid; events {{}} http {{ access_log off; {scratch}\n{site} }}"
    )
    with subprocess.Popen([NGINX, "-p", folder, "-c", "nginx.conf", "-e", "nginx.log"]) as nginx:
        try:
            with grpc.insecure_channel(address) as channel:
                grpc.channel_ready_future(channel).result(TIMEOUT)
            yield address
        finally:
            nginx.kill()


def health(replica, service):
    with grpc.insecure_channel(replica.address) as channel:
        response = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest(service=service))
    return response.ServingStatus.Name(response.status)


def outcome_of(turn):
    with suppress(UnavailableError):
        return turn().outcome


def test_no_confirmed_word_is_lost_or_stored_twice(postgres, tmp_path, recordings):
    database = postgres.new_database()
    with ExitStack() as stack:
        replicas = [
            stack.enter_context(Server("--metrics-port", 0, database=database, log=tmp_path / name)) for name in "ab"
        ]
        address = stack.enter_context(balancer(tmp_path, replicas))
        client, first, second = (
            stack.enter_context(Client(each, timeout=TIMEOUT)) for each in (address, *(r.address for r in replicas))
        )

        # A word learned on one replica is heard on the other, though that has the lexicon cached.
        assert second.hear(recordings / "camille.wav").candidates[0].spelling != "Qamille"
        first.learn("Qamille", "K AH0 M IY1 L")
        until(lambda: second.hear(recordings / "camille.wav").candidates[0].spelling == "Qamille")

        # The turns of one dialogue go to both.
        dialogue = client.start_dialogue()
        dialogue.type("Okafor-Lindt")
        before_yes = dialogue.state
        assert dialogue.type("yes").outcome == "learned"
        assert all("TakeTurn" in replica.log.read_text() for replica in replicas)

        # The database crashes before a yes: the caller is not told "learned" until it is true.
        dialogue = client.start_dialogue()
        dialogue.type("Weißmann")
        postgres.stop(crash=True)
        with pytest.raises(UnavailableError, match="database"):
            dialogue.type("yes")
        until(lambda: health(replicas[0], "spellneme.v1.Dialogues") == "NOT_SERVING")
        assert health(replicas[0], "") == "SERVING"
        postgres.start()
        until(lambda: outcome_of(lambda: dialogue.type("yes")) == "learned")
        until(lambda: health(replicas[0], "spellneme.v1.Dialogues") == "SERVING")

        # The replica that holds a stream is killed in the middle of its dialogue.
        stubs = Stubs(stack.enter_context(grpc.insecure_channel(address)))
        feed = Feed(api.ConverseRequest(start={"config": {}}), api.ConverseRequest(turn={"text": "van der Zyl"}))
        responses = stubs.Converse(feed)
        state = [next(responses).reply.state for _ in range(2)][-1]
        next(replica for replica in replicas if "spellneme_open_calls 1.0" in metrics(replica)).kill()
        with pytest.raises(grpc.RpcError):
            next(responses)
        assert client.resume_dialogue(state).type("yes").outcome == "learned"

        # Answers that were lost on the way are asked for again.
        for repeated in (state, before_yes):
            assert client.resume_dialogue(repeated).type("yes").outcome == "learned"
        stored = [entry.spelling for entry in client.learned()]
        assert stored == ["Okafor-Lindt", "Qamille", "van der Zyl", "Weißmann"]
