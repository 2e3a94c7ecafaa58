"""A customer's divisions, and the pages that lead to one's settings."""

from pyramid.response import Response

from mobileauth.request import Request
from mobileauth.resources import Division, Divisions
from mobileauth.security.permissions import MANAGE_DIVISION, VIEW_CUSTOMER
from mobileauth.services import mobile_settings, organisation
from mobileauth.views import lists
from mobileauth.views.forms import page
from mobileauth.views.rendering import render


@page(Divisions, permission=VIEW_CUSTOMER)
def division_list(context: Divisions, request: Request) -> Response:
    listing = organisation.divisions(context.authority, context.customer, lists.search(request))
    return render(request, "setup/divisions", **lists.paged(request, listing))


@page(Division, permission=MANAGE_DIVISION)
def overview(context: Division, request: Request) -> Response:
    device_count = mobile_settings.count_devices(context.work, context.division)
    return render(request, "setup/division_overview", device_count=device_count)


@page(Division, "details", permission=MANAGE_DIVISION)
def details(context: Division, request: Request) -> Response:
    return render(request, "setup/division_details")


@page(Division, "misc", permission=MANAGE_DIVISION)
def misc_settings(context: Division, request: Request) -> Response:
    return render(request, "setup/misc_settings")
