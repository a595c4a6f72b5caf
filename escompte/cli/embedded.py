"""A whole service on this machine: Redis, the API and workers, each a process that is stopped on the way out."""

import http.client
import os
import socket
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from escompte.cli import parts
from escompte.cli.parts import LOOPBACK, Part
from escompte.client import Client
from escompte.errors import ServiceError, UsageError
from gpu_kernels.host import cores

_START_SECONDS = 180


@dataclass(frozen=True)
class Service:
    url: str
    redis_url: str
    redis: Part | None
    api: Part
    workers: list[Part]
    log: Path | None

    @property
    def parts(self) -> list[Part]:
        return [*filter(None, [self.redis]), self.api, *self.workers]

    def client(self, patience: float = 600) -> Client:
        """As the first caller, if the service has tokens."""
        secret = self.api.environment.get("ESCOMPTE_TOKENS", "").split(",")[0].partition(":")[2]
        return Client(self.url, token=secret, patience=patience)

    def wait_until_ready(self) -> None:
        deadline, ours = time.monotonic() + _START_SECONDS, {str(worker.process.pid) for worker in self.workers}
        while time.monotonic() < deadline:
            self.check()
            with suppress(ServiceError):
                if _answers(self.url) and ours <= {w["name"].rpartition("-")[2] for w in self.client(0).workers()}:
                    return
            time.sleep(0.1)
        raise ServiceError(f"The service did not start within {_START_SECONDS} seconds.{self._last_words()}")

    def check(self) -> None:
        """Raises `ServiceError` if one of the processes has stopped."""
        for part in self.parts:
            if (status := part.process.poll()) is not None:
                kind = UsageError if status == 2 else ServiceError
                raise kind(f"{part.name} stopped with status {status}.{self._last_words()}")

    def revive(self, say: Callable[[str], None]) -> None:
        """Start again whichever process has stopped."""
        for part in self.parts:
            if (status := part.process.poll()) is not None:
                say(f"{part.name} stopped with status {status}. Starting it again.")
                part.start()

    def _last_words(self) -> str:
        return "\n" + self.log.read_text(errors="replace")[-2000:] if self.log else ""


@contextmanager
def embedded_service(
    port: int,
    workers: int,
    *,
    host: str = LOOPBACK,
    redis_url: str | None = None,
    redis_port: int | None = None,
    data: Path | None = None,
    log: Path | None = None,
) -> Iterator[Service]:
    """With no `log`, the processes write to this one's standard error."""
    with ExitStack() as stack:
        sink = stack.enter_context(log.open("ab")) if log else sys.stderr
        # This process keeps the socket, so calls wait rather than fail while the API starts again.
        listener = stack.enter_context(_listen(host, port, "--port"))
        redis = None
        if not redis_url:
            redis, redis_url = stack.enter_context(_embedded_redis(redis_port, data))
        started: list[Part] = []
        stack.callback(parts.stop, started)
        variables = parts.environment(redis_url)
        started.append(Part("The API", parts.api_command(listener.fileno()), variables, sink, [listener.fileno()]))
        for _ in range(workers):
            started.append(Part("A worker", parts.worker_command(max(cores() // workers, 1)), variables, sink))
            variables = {**variables, "CUDA_VISIBLE_DEVICES": ""}  # The first worker has taken every GPU.
        address, port = listener.getsockname()[:2]
        address = {"0.0.0.0": LOOPBACK, "::": "::1"}.get(address, address)
        url = f"http://[{address}]:{port}" if ":" in address else f"http://{address}:{port}"
        yield Service(url, redis_url, redis, started[0], started[1:], log)


@contextmanager
def _embedded_redis(port: int | None, data: Path | None) -> Iterator[tuple[Part, str]]:
    command = parts.redis_command()
    import fcntl

    with _listen(LOOPBACK, port or 0, "--redis-port") as free:
        port = free.getsockname()[1]
    with ExitStack() as stack:
        folder = data or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="escompte-")))
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = stack.enter_context((folder / "lock").open("w"))
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise UsageError(f"Another service is using {data}. Stop it, or choose another --data.") from None
        sink = stack.enter_context((folder / "redis.log").open("ab"))
        redis = Part("Redis", command, os.environ, sink, [lock.fileno()], parts.redis_settings(port, folder))
        stack.callback(parts.stop, [redis])
        _wait_for_redis(redis, port, folder / "redis.log")
        yield redis, f"redis://{LOOPBACK}:{port}"


def _wait_for_redis(server: Part, port: int, log: Path) -> None:
    """For as long as it takes to load its files."""
    import redis

    url, password = f"redis://{LOOPBACK}:{port}", os.environ.get("ESCOMPTE_REDIS_PASSWORD")
    while server.process.poll() is None:
        with suppress(redis.RedisError), redis.Redis.from_url(url, password=password, socket_timeout=5) as client:
            client.ping()
            return
        time.sleep(0.05)
    last_words = log.read_text(errors="replace")[-1500:]
    raise ServiceError(f"The embedded Redis did not start.\n{last_words}")


def _answers(url: str) -> bool:
    """A connection to the socket succeeds even if no API ever takes it, so this waits only a moment."""
    connection = http.client.HTTPConnection(url.removeprefix("http://"), timeout=1)
    with closing(connection), suppress(OSError, http.client.HTTPException):
        connection.request("GET", "/healthz")
        return connection.getresponse().status == http.client.OK
    return False


def _listen(host: str, port: int, option: str) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        reason = (error.strerror or "").partition(" (while")[0]
        raise UsageError(f"Cannot listen on {host}, port {port}: {reason}. Choose another {option}.") from None
