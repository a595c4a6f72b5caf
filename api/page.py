"""The web page at `/`. Its files are public; all that it shows comes through the API, with the caller's token."""

from pathlib import Path

from flask import Blueprint, Response, send_from_directory

from escompte.reports.page import style_source

_FOLDER = Path(__file__).parent / "static"
# Stated, since a machine's own table of types may be wrong, and a browser then refuses a module.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}

routes = Blueprint("page", __name__)


@routes.get("/")
@routes.get("/static/<name>")
def file(name: str = "index.html") -> Response:
    response = send_from_directory(_FOLDER, name, mimetype=_TYPES.get(Path(name).suffix))
    # A report is shown from a blob, which inherits this policy: hence its style sheet, and its charts as `data:`.
    response.headers["Content-Security-Policy"] = (
        f"default-src 'none'; script-src 'self'; style-src 'self' {style_source()}; img-src 'self' data:; "
        "connect-src 'self'; frame-src blob:; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"
    )
    response.headers["X-Frame-Options"] = "DENY"
    response.headers["Referrer-Policy"] = "no-referrer"
    return response
