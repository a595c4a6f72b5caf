"""The OpenAPI description, and Swagger's page for it, served from local files."""

from flask import Blueprint
from flask_openapi.openapi import OpenAPI
from flask_openapi_swagger.plugins import RegisterPlugin


def register(app: OpenAPI) -> None:
    """After every route that is to be described."""
    description = app.api_doc
    # flask-openapi gives a model one media type, and the result has two.
    result = description["paths"]["/v1/jobs/{id}/result"]["get"]["responses"]["200"]
    result["content"]["application/msgpack"] = {"schema": {"type": "string", "format": "binary"}}
    for path in description["paths"].values():
        for operation in path.values():
            if not operation.get("parameters"):
                del operation["responses"]["422"]

    routes = Blueprint("description", __name__)
    routes.add_url_rule("/openapi.json", "document", lambda: description)
    app.register_blueprint(routes)
    # Swagger's page would otherwise send the description's address to an outside validator.
    app.config["SWAGGER_CONFIG"] = {"validatorUrl": None}
    app.register_blueprint(RegisterPlugin.register(doc_url="openapi.json"))
