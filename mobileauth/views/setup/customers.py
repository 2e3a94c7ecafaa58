"""Setup's front page, and the customers."""

from pyramid.response import Response

from mobileauth.request import Request
from mobileauth.resources import Customers, Setup
from mobileauth.security.permissions import OPEN_SETUP
from mobileauth.services import organisation
from mobileauth.views import lists
from mobileauth.views.forms import page
from mobileauth.views.rendering import render


@page(Setup, permission=OPEN_SETUP)
def setup(context: Setup, request: Request) -> Response:
    return render(request, "setup/index")


@page(Customers, permission=OPEN_SETUP)
def customer_list(context: Customers, request: Request) -> Response:
    listing = organisation.customers(context.authority, lists.search(request))
    return render(request, "setup/customers", **lists.paged(request, listing))
