"""Setup's first page."""

from pyramid.response import Response

from mobileauth.request import Request
from mobileauth.resources import Setup
from mobileauth.security.permissions import FIND_PEOPLE, OPEN_SETUP
from mobileauth.services.people import search
from mobileauth.services.sources import catalogue
from mobileauth.services.upkeep import head_counts, tallies
from mobileauth.views.forms import page
from mobileauth.views.rendering import render


@page(Setup, permission=FIND_PEOPLE)
def overview(context: Setup, request: Request) -> Response:
    if not request.has_permission(OPEN_SETUP):
        return render(request, "setup/help_desk")
    work, authority = context.work, context.authority
    hours, days = tallies.charts(work, authority)
    return render(
        request,
        "setup/index",
        heads=head_counts.within(work, authority),
        locked=search.count_locked(work, authority),
        failing=catalogue.failing(work, authority),
        hours=hours,
        days=days,
    )
