"""The client's HTTP: one call, repeated while the service is away. Every call made here must be safe to repeat."""

import http.client
import json
import random
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Mapping
from typing import Any

import msgpack

from escompte.errors import Fault, ServiceError, StudyError, UsageError, printable

_ANSWER_SECONDS = 60
_UPLOAD_SECONDS = 1800  # The service reads a study in full before it answers.
_FIRST_CONTACT_SECONDS = 3  # Until a service has answered once, silence more likely means a wrong address.


class _AwayError(ServiceError):
    """The same call may succeed later."""


class NotFoundError(UsageError):
    """The caller has no such job."""


class Transport:
    def __init__(self, url: str, token: str | None, patience: float) -> None:
        try:
            parts = urllib.parse.urlsplit(url)
            valid = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
        except ValueError:
            valid = False
        if not valid:
            raise UsageError(f"{url!r} is not a service's address. Write it as http://127.0.0.1:8000.")
        if token and not (token.isascii() and token.isprintable()):
            raise UsageError("The token holds a character that no token has. Check ESCOMPTE_TOKEN.")
        self.url = url.rstrip("/")
        self._token = token
        self._patience = patience
        self._has_answered = False
        # A company's proxy cannot reach this machine's own loopback.
        proxies: dict[str, str] | None = {} if parts.hostname in ("127.0.0.1", "localhost", "::1") else None
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler(proxies))

    def call(self, method: str, path: str, body: bytes | None = None, headers: Mapping[str, str] | None = None) -> Any:
        accept = {"Accept": "application/msgpack, application/json;q=0.9"}
        request = urllib.request.Request(self.url + path, body, {**accept, **(headers or {})}, method=method)
        if self._token:
            request.add_unredirected_header("Authorization", f"Bearer {self._token}")
        away_since, pause = None, 0.1
        while True:
            try:
                return self._attempt(request)
            except _AwayError as error:
                away_since = away_since or time.monotonic()
                patience = self._patience if self._has_answered else min(self._patience, _FIRST_CONTACT_SECONDS)
                if time.monotonic() + pause - away_since > patience:
                    raise ServiceError(str(error)) from None
            time.sleep(pause * random.uniform(0.5, 1))
            pause = min(2 * pause, 2)

    def _attempt(self, request: urllib.request.Request) -> Any:
        try:
            with self._opener.open(request, timeout=_UPLOAD_SECONDS if request.data else _ANSWER_SECONDS) as response:
                body = response.read()
                packed = response.headers.get_content_type() == "application/msgpack"
                answer = msgpack.unpackb(body) if packed else json.loads(body or "null")
        except urllib.error.HTTPError as error:
            with error:
                raise self._refusal(error) from None
        except (OSError, http.client.HTTPException) as error:
            reason = getattr(error, "reason", error)
            raise _AwayError(f"Cannot reach {self.url}: {reason}. Is `escompte serve` running there?") from None
        except ValueError:
            raise ServiceError(f"{self.url} does not answer as an Escompte service. Check the address.") from None
        self._has_answered = True
        return answer

    def _refusal(self, error: urllib.error.HTTPError) -> Exception:
        passing = error.code in (502, 503, 504) or (error.code == 429 and "Retry-After" in error.headers)
        if error.headers.get_content_type() != "application/problem+json":
            message = f"{self.url} answered {error.code}, and not as an Escompte service. Check the address."
            return _AwayError(message) if passing else ServiceError(message)
        self._has_answered = True
        try:
            problem = json.load(error)
        except (OSError, http.client.HTTPException, ValueError):
            return _AwayError(f"{self.url} answered {error.code}, and broke off.")
        if "faults" in problem:
            return StudyError(Fault(**fault) for fault in problem["faults"])
        kind = {404: NotFoundError, 413: UsageError, 422: UsageError}.get(error.code, ServiceError)
        return (_AwayError if passing else kind)(printable(problem.get("detail", "")))
