"""Who is calling. With tokens, the bearer of one; with none, whoever is on this machine."""

import hashlib
import hmac
import re

from flask import Request
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import BadRequest, Forbidden, Unauthorized

from escompte.errors import ServiceError

LOCAL_CALLER = "local"
_ENTRY = re.compile(r"([A-Za-z0-9_.@-]{1,64}):([!-~]+)")
_LOOPBACK_HOST = re.compile(r"(localhost|127\.0\.0\.1|\[::1\])(:[0-9]+)?", re.IGNORECASE)


class Access:
    def __init__(self, tokens: str) -> None:
        """`tokens` is `name:secret,...`. A name may have several secrets, which is how one is replaced."""
        self._callers: dict[bytes, str] = {}
        for number, entry in enumerate(tokens.split(",") if tokens else [], 1):
            found = _ENTRY.fullmatch(entry.strip())
            if not found:
                raise ServiceError(f"Entry {number} of ESCOMPTE_TOKENS is not name:secret. Write it so, in ASCII.")
            if self._callers.setdefault(_digest(found[2]), found[1]) != found[1]:
                raise ServiceError(f"Entry {number} of ESCOMPTE_TOKENS has another caller's secret. Change it.")

    @property
    def has_tokens(self) -> bool:
        return bool(self._callers)

    def check_origin(self, request: Request) -> None:
        """With no tokens, a web page from elsewhere must not reach the service through its visitor's browser."""
        if self.has_tokens:
            return
        host = request.headers.get("Host", "")
        if not _LOOPBACK_HOST.fullmatch(host):
            raise BadRequest("With no tokens, the service answers only as localhost or 127.0.0.1.")
        if request.headers.get("Origin", f"http://{host}").lower() != f"http://{host}".lower():
            raise Forbidden("With no tokens, the service takes no request from a page of another origin.")

    def caller(self, request: Request) -> str:
        if not self.has_tokens:
            return LOCAL_CALLER
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        # Digests are all of one length, and all are compared, so the time taken tells nothing.
        offered = _digest(secret.strip())
        names = [name for known, name in self._callers.items() if hmac.compare_digest(known, offered)]
        if scheme.lower() != "bearer" or not names:
            raise Unauthorized(
                "The service needs a valid token. Set ESCOMPTE_TOKEN, or send Authorization: Bearer.",
                www_authenticate=WWWAuthenticate("bearer"),
            )
        return names[0]


def _digest(secret: str) -> bytes:
    return hashlib.sha256(secret.encode(errors="replace")).digest()
