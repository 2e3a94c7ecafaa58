"""Customers and divisions."""

from sqlalchemy import select

from mobileauth.models import Customer, Division
from mobileauth.services import text
from mobileauth.services.accounts import Authority
from mobileauth.services.paging import Listing
from mobileauth.services.work import Work


def customers(authority: Authority, search: str = "") -> Listing:
    query = select(Customer).where(authority.over(Customer.id))
    if search:
        query = query.where(Customer.name_key.contains(text.fold(search), autoescape=True))
    return Listing(query, [Customer.name_key])


def divisions(authority: Authority, customer: Customer, search: str = "") -> Listing:
    query = select(Division).where(
        Division.customer_id == customer.id, authority.over(Division.customer_id, Division.id)
    )
    if search:
        query = query.where(Division.name_key.contains(text.fold(search), autoescape=True))
    return Listing(query, [Division.name_key])


def get_customer(work: Work, authority: Authority, customer_id: int) -> Customer | None:
    found: Customer | None = work.db.scalar(
        customers(authority).query.where(Customer.id == customer_id)
    )
    return found


def get_division(
    work: Work, authority: Authority, customer: Customer, division_id: int
) -> Division | None:
    found: Division | None = work.db.scalar(
        divisions(authority, customer).query.where(Division.id == division_id)
    )
    return found
