"""Large inputs, stored once under their digest. They travel in parts, so Redis is never held up by one."""

from escompte import codec
from worker.database import Database, key

PART_BYTES = 8 * 2**20


class BlobGoneError(LookupError):
    """Every job that held the blob has ended."""


def parts(content: bytes) -> int:
    return max(-(-len(content) // PART_BYTES), 1)


def put(database: Database, digest: str, content: bytes) -> None:
    for number in range(parts(content)):
        database.call("put_part", digest, number, content[number * PART_BYTES : (number + 1) * PART_BYTES])


def hold(database: Database, job: str, digest: str, content: bytes) -> None:
    """Keep the blob for as long as the job lives. It is sent only if Redis lacks it."""
    while not database.call("hold", job, digest, parts(content)):
        put(database, digest, content)


def is_held(database: Database, job: str, digest: str) -> bool:
    return bool(database.redis.sismember(key("job", job, "blobs"), digest))


def get(database: Database, digest: str) -> bytes:
    name = key("blob", digest)
    found = [database.redis.hget(name, number) for number in range(database.redis.hlen(name))]
    if None not in found and codec.digest(content := b"".join(found)) == digest:
        return content
    raise BlobGoneError(f"input {digest} is no longer in Redis")
