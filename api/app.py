"""The Flask app."""

from flask import Flask

from api import health, jobs, problems
from api.service import Service
from worker.queues import celery_app
from worker.store import JobStore

# Below the 512 MiB that Redis takes as one value.
MOST_UPLOAD_BYTES = 500 * 2**20


def create_app(redis_url: str) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config.update(
        MAX_CONTENT_LENGTH=MOST_UPLOAD_BYTES,
        # Nobody is asked who they are, so a web page must not reach the service under a name of its own.
        TRUSTED_HOSTS=["localhost", "127.0.0.1"],
    )
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.extensions["escompte"] = Service(JobStore(redis_url), celery_app(redis_url))
    app.register_blueprint(jobs.routes)
    app.register_blueprint(health.routes)
    problems.register(app)
    return app
