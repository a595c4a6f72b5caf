"""Serve the app with gunicorn."""

import argparse
import os
import sys

import redis
from flask import Flask
from gunicorn.app.base import BaseApplication

from api.app import create_app
from escompte.errors import ServiceError
from worker.store import JobStore


class _Server(BaseApplication):
    def __init__(self, bind: str, redis_url: str) -> None:
        self._settings = {"bind": bind, "worker_class": "gthread", "threads": 8, "timeout": 300}
        self._settings |= {"graceful_timeout": 3, "loglevel": "warning", "control_socket_disable": True}
        self._redis_url = redis_url
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._settings.items():
            if name in self.cfg.settings:
                self.cfg.set(name, value)

    def load(self) -> Flask:
        return create_app(self._redis_url)


def main() -> None:
    parser = argparse.ArgumentParser(description="Escompte's API, on the Redis named by ESCOMPTE_REDIS.")
    parser.add_argument("--bind", default="127.0.0.1:8000", help="HOST:PORT, or fd://N for an open socket")
    arguments = parser.parse_args()
    url = os.environ["ESCOMPTE_REDIS"]
    try:
        JobStore(url).check_format()
    except (ServiceError, redis.RedisError, ValueError) as error:
        sys.exit(f"The API cannot use its Redis: {error}")
    _Server(arguments.bind, url).run()
