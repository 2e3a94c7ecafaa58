"""Pyramid's security policy: the path decides which kind of credential counts."""

from pyramid.authorization import ACLHelper

from mobileauth.request import Request
from mobileauth.security import api, principals, web
from mobileauth.services.tokens import Grant
from mobileauth.services.web_sessions import Visit


class SecurityPolicy:
    def __init__(self) -> None:
        self._acl = ACLHelper()

    def identity(self, request: Request) -> Grant | Visit | None:
        # A token never opens a page and a cookie never opens the API, which is also why the API
        # needs no CSRF protection.
        return api.grant(request) if request.is_api else web.visit(request)

    def authenticated_userid(self, request: Request) -> int | None:
        identity = self.identity(request)
        return identity.account.id if identity else None

    def permits(self, request: Request, context: object, permission: str) -> object:
        identity = self.identity(request)
        held = []
        if isinstance(identity, Grant):
            held = [principals.TOKEN_HOLDER]
        elif isinstance(identity, Visit):
            held = principals.of_account(identity.account)
        return self._acl.permits(context, held, permission)
