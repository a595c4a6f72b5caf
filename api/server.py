"""Serve the app with gunicorn."""

import argparse
import ipaddress
import os
import socket
import sys
from collections.abc import Callable

from flask import Flask
from gunicorn.app.base import BaseApplication

from api.access import Access
from api.app import create_app
from api.limits import Limits
from escompte.errors import ServiceError
from worker import logs
from worker.database import connect
from worker.release import release


class _Server(BaseApplication):
    def __init__(self, bind: str, make_app: Callable[[], Flask]) -> None:
        self._settings = {
            "bind": bind,
            "worker_class": "gthread",
            "workers": 1,  # Studies are read in other processes, so this one only waits on sockets.
            "threads": 48,
            "timeout": 300,
            "graceful_timeout": 3,
            "logconfig_dict": logs.configuration(),
            "loglevel": "warning",
            "control_socket_disable": True,
        }
        self._make_app = make_app
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._settings.items():
            if name in self.cfg.settings:
                self.cfg.set(name, value)

    def load(self) -> Flask:
        return self._make_app()


def main() -> None:
    parser = argparse.ArgumentParser(description="Escompte's API, on the Redis named by ESCOMPTE_REDIS.")
    parser.add_argument("--bind", default="127.0.0.1:8000", help="HOST:PORT, or fd://N for an open socket")
    bind = parser.parse_args().bind
    url = os.environ.get("ESCOMPTE_REDIS") or parser.error("set ESCOMPTE_REDIS, as in redis://127.0.0.1:6379")
    try:
        access, limits = Access(os.environ.get("ESCOMPTE_TOKENS", "")), Limits.read(os.environ)
    except ServiceError as error:
        parser.exit(2, f"{error}\n")
    if not access.has_tokens and not _is_loopback(bind):
        parser.exit(2, "With no tokens, the API listens on loopback only. Set ESCOMPTE_TOKENS to name:secret,...\n")
    try:
        connect(url).call("announce", release())
    except ServiceError as error:
        sys.exit(f"The API cannot use its Redis: {error}")
    _Server(bind, lambda: create_app(url, access, limits)).run()


def _is_loopback(bind: str) -> bool:
    host = bind.rpartition(":")[0].strip("[]")
    if host == "fd":
        with socket.socket(fileno=os.dup(int(bind.removeprefix("fd://")))) as listener:
            host = listener.getsockname()[0]
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False
