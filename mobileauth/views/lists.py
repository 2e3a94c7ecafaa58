"""What every paged, searchable list reads from its URL."""

from typing import Any
from urllib.parse import urlencode

from mobileauth.request import Request
from mobileauth.services.paging import Listing


def search(request: Request) -> str:
    return str(request.GET.get("q", "")).strip()[:200]


def paged(request: Request, listing: Listing) -> dict[str, Any]:
    """The template's values for the page that the URL asks for."""
    page = listing.page(request.work, request.GET.get("page", ""))

    def link(cursor: str | None) -> str | None:
        return cursor and "?" + urlencode({**request.GET, "page": cursor})

    return {
        "rows": page.rows,
        "search": search(request),
        "previous_url": link(page.previous),
        "next_url": link(page.next),
    }
