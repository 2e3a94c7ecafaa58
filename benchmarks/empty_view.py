"""The baseline: a Cornice view that does nothing, added to the real application."""

from typing import Any

from cornice import Service
from pyramid.response import Response

from mobileauth.security.permissions import PUBLIC

service = Service("Empty", "/api/Empty")


@service.get(permission=PUBLIC)
def empty(request: Any) -> Response:
    return Response(b'{"resultSuccess":true}', content_type="application/json")


def includeme(config: Any) -> None:
    config.add_settings(handle_exceptions=False)
    config.include("cornice")
    config.add_cornice_service(service)
