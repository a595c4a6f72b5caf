"""The connection to Redis, and the script that changes the job store. `lua/layout.lua` says what is stored."""

import os
from importlib import resources
from typing import Any

import redis
from redis.backoff import ExponentialBackoff
from redis.retry import Retry

from escompte.errors import ServiceError

FORMAT = 1
FOREVER = -1
# New jobs are refused from this share of Redis's `maxmemory`. The rest is for those that are already there.
ADMISSION_SHARE = 0.7

# `allow-oom` lets a job that was admitted finish, even past `maxmemory`.
_SCRIPT = "\n".join(
    [
        "#!lua flags=allow-oom",
        *(
            (resources.files("worker") / "lua" / f"{name}.lua").read_text(encoding="utf-8")
            for name in ("layout", "jobs", "steps", "upkeep")
        ),
        "return commands[ARGV[1]](unpack(ARGV, 2))",
    ]
)


def key(*parts: str) -> str:
    return ":".join(("escompte", *parts))


def password() -> str | None:
    """For an address that holds none."""
    return os.environ.get("ESCOMPTE_REDIS_PASSWORD") or None


class Database:
    def __init__(self, url: str, *, retries: int = 2, timeout: float = 15) -> None:
        self.url = url
        self.redis: Any = redis.Redis.from_url(
            url,
            password=password(),
            socket_timeout=timeout,
            socket_connect_timeout=3,
            retry=Retry(ExponentialBackoff(1, 0.05), retries),
        )
        self._script = self.redis.register_script(_SCRIPT)

    def call(self, command: str, *arguments: str | bytes | float) -> Any:
        return self._script(args=(command, *arguments))

    def check_format(self) -> None:
        found = int(self.call("format", FORMAT))
        if found != FORMAT:
            raise ServiceError(f"It holds jobs of format {found}, not {FORMAT}. Use the version that wrote them.")

    def now(self) -> float:
        seconds, microseconds = self.redis.time()
        return float(seconds + microseconds / 1e6)

    def counts(self) -> dict[str, int]:
        return {name.decode(): int(total) for name, total in self.redis.hgetall(key("counts")).items()}

    def memory(self) -> tuple[int, int]:
        """The bytes in use, and Redis's limit: zero if it has none."""
        facts = self.redis.info("memory")
        return facts["used_memory"], facts.get("maxmemory", 0)

    def is_full(self) -> bool:
        used, most = self.memory()
        return 0 < most < used

    def make_room(self, size: int = 0) -> bool:
        """Drop outputs that no job holds until `size` more bytes may be admitted. False if they may not."""
        while True:
            used, most = self.memory()
            if not most or used + size <= ADMISSION_SHARE * most:
                return True
            if not self.call("drop_spare_outputs", 200):
                return False


def connect(url: str) -> Database:
    """At a process's start. Raises `ServiceError` unless this Redis can be trusted with jobs."""
    try:
        database = Database(url)
        database.check_format()
        facts = database.redis.info("memory")
    except (redis.RedisError, ValueError, TypeError, OSError) as error:
        raise ServiceError(str(error)) from None
    if facts.get("maxmemory") and facts.get("maxmemory_policy") != "noeviction":
        raise ServiceError("It evicts keys when it is full, which would lose jobs. Set maxmemory-policy noeviction.")
    return database
