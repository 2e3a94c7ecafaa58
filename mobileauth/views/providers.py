"""Signing in at an OpenID Connect provider."""

from datetime import UTC, datetime
from typing import Any

from pyramid.httpexceptions import HTTPNotFound
from pyramid.response import Response

from mobileauth.request import Request
from mobileauth.security import permissions, web
from mobileauth.security.traits import Allowance, Traits
from mobileauth.services.core import audit
from mobileauth.services.core.errors import Invalid
from mobileauth.services.core.phrases import phrase
from mobileauth.services.sign_in.gate import Shown
from mobileauth.services.sources import arrivals, catalogue, provider, trips
from mobileauth.views.errors import failure
from mobileauth.views.forms import AskProvider, page_of_form
from mobileauth.views.rendering import Redirect, provider_path, render_for
from mobileauth.views.sign_in import destination_of, landing

_REDEEMED = "mobileauth.redeemed"


def set_out(request: Request) -> Response:
    source = catalogue.named(request.work, request.matchdict["name"])
    if source is None or source.kind != "oidc":
        raise HTTPNotFound
    # The provider comes back to the public URL, and the cookie must be there.
    if request.origin != request.work.settings.public_url:
        onward = provider_path(source.name, request.GET.get("next", ""))
        return Redirect(request.work.settings.public_url + onward)
    visit, asking_again = web.visit(request), 0
    if visit and visit.source_id == source.id and request.GET.get("again"):
        asking_again = visit.account.id
    destination, browser = destination_of(request.GET.get("next", "")), web.browser_digest(request)
    return Redirect(trips.set_out(request.work, source, browser, destination, asking_again))


def _sign_in(request: Request) -> Response:
    work = request.work
    # Read now, because reading it commits, and the user's lock must last until the session exists.
    web.visit(request)
    # The environ outlives a retry of this same request, and a code works only once.
    if _REDEEMED not in request.environ:
        trip, source = trips.come_back(
            work, request.GET.get("state", ""), web.browser_digest(request)
        )
        request.commit_now()
        request.environ[_REDEEMED] = trip, source, trips.redeem(work, trip, source, request.GET)
    trip, source, claims = request.environ[_REDEEMED]
    account = arrivals.admit(work, source, claims, trip.asking_again)
    response = Redirect(
        trip.destination if trip.asking_again else landing(account, trip.destination)
    )
    # A sign-in that the provider only remembered is as old as the one that it remembered.
    at = datetime.fromtimestamp(claims["auth_time"], UTC)
    web.sign_in(request, response, account, Shown.provider, at)
    return response


def come_back(request: Request) -> Response:
    """A refusal is an ordinary reply, so that its record commits."""
    try:
        return _sign_in(request)
    except provider.Refused as refusal:
        audit.record_once(request.work, audit.Action.provider_refused, detail=str(refusal))
        return failure(
            request,
            400,
            phrase("You were not signed in, because {why}.", why=str(refusal)),
            back="/",
        )
    except Invalid as error:
        return failure(request, 403, str(error))


def ask_again(error: AskProvider, request: Request) -> Response:
    """A page that goes on by itself, since a form may not be redirected to another site."""
    back = page_of_form(request)
    onward = provider_path(error.source_name, back, again=True)
    values = {"source_name": error.source_name, "onward": onward, "back": back}
    return render_for(request, web.visit(request), "ask_provider", **values)


def includeme(config: Any) -> None:
    for view, pattern in ((come_back, provider.CALLBACK_PATH), (set_out, "/login/oidc/{name}")):
        config.add_route(view.__name__, pattern)
        config.add_view(
            view,
            route_name=view.__name__,
            request_method="GET",
            permission=permissions.PUBLIC,
            traits=Traits(allowance=Allowance.logins),
        )
    config.add_exception_view(ask_again, context=AskProvider)
