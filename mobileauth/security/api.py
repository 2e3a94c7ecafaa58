"""Callers of the API."""

from mobileauth.request import Request, once_per_request
from mobileauth.services import tokens

TOKEN_HEADER = "x-user-id"


@once_per_request
def grant(request: Request) -> tokens.Grant | None:
    token = request.headers.get(TOKEN_HEADER)
    found = tokens.find(request.work, token) if token else None
    if found:
        tokens.keep_alive(request.work, found)
        request.work.actor = found.account.username
    return found
