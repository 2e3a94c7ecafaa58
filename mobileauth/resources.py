"""The traversal tree, and every ACL.

    /dossier/devices/{id}, /dossier/tokens/{id}, /dossier/browsers/{id}
    /setup/customers/{id}/divisions/{id}

A child is looked up through its parent and within the visitor's reach, so an id that belongs to
someone else is no more found than one that doesn't exist.
"""

import re
from typing import Any, TypeVar

from pyramid.authorization import Allow
from pyramid.httpexceptions import HTTPForbidden

from mobileauth import models
from mobileauth.request import Request
from mobileauth.security import permissions, principals, web
from mobileauth.services import devices, logins, organisation
from mobileauth.services.web_sessions import Visit

T = TypeVar("T")
Acl = list[tuple[str, str, str]]


def _allow(permission: str, *who: str) -> Acl:
    return [(Allow, principal, permission) for principal in who]


def _id(name: str) -> int:
    # 18 digits fit the databases' 64 bits.
    if not re.fullmatch(r"[1-9][0-9]{0,17}", name):
        raise KeyError(name)
    return int(name)


def _found(row: T | None) -> T:
    if row is None:
        raise KeyError
    return row


class Api:
    """The context of the routes under /api/."""

    __acl__ = _allow(permissions.USE_API, principals.TOKEN_HOLDER)

    def __init__(self, request: Request) -> None:
        pass


class Root:
    __parent__ = None
    path = ""

    def __init__(self, request: Request) -> None:
        self.request = request

    def __getitem__(self, name: str) -> "Resource":
        branch = {"dossier": Dossier, "setup": Setup}[name]
        self.visit = web.visit(self.request)
        if self.visit is None:
            raise HTTPForbidden
        return branch(self, name)


class Resource:
    """Anything that takes a signed-in visitor to reach."""

    def __init__(self, parent: Any, name: object) -> None:
        self.__parent__ = parent
        self.path = f"{parent.path}/{name}"
        self.request: Request = parent.request
        self.visit: Visit = parent.visit
        self.work = self.request.work
        self.authority = self.visit.account.authority


class Dossier(Resource):
    """Always the visitor's own: no URL leads to someone else's."""

    def __acl__(self) -> Acl:
        return _allow(permissions.USE_DOSSIER, principals.user(self.visit.account.id))

    def __getitem__(self, name: str) -> Resource:
        if name == "devices" and self.visit.account.mobile_enabled:
            return OwnDevices(self, name)
        return OwnLogins(self, name, {"tokens": models.Token, "browsers": models.WebSession}[name])


class OwnLogins(Resource):
    def __init__(self, parent: Dossier, name: str, table: Any) -> None:
        super().__init__(parent, name)
        self.table = table

    def __getitem__(self, name: str) -> "OwnLogin":
        found = logins.get(self.work, self.table, self.visit.account.id, _id(name))
        return OwnLogin(self, _found(found))


class OwnLogin(Resource):
    def __init__(self, parent: OwnLogins, login: models.Token | models.WebSession) -> None:
        super().__init__(parent, login.id)
        self.login = login


class OwnDevices(Resource):
    def __acl__(self) -> Acl:
        return _allow(permissions.MANAGE_OWN_DEVICES, principals.user(self.visit.account.id))

    def __getitem__(self, name: str) -> "OwnDevice":
        return OwnDevice(self, _found(devices.get(self.work, self.visit.account.id, _id(name))))


class OwnDevice(Resource):
    def __init__(self, parent: OwnDevices, device: models.Device) -> None:
        super().__init__(parent, device.id)
        self.device = device


class Setup(Resource):
    __acl__ = _allow(permissions.OPEN_SETUP, principals.ANY_ADMIN)

    def __getitem__(self, name: str) -> "Customers":
        return {"customers": Customers}[name](self, name)


class Customers(Resource):
    def __getitem__(self, name: str) -> "Customer":
        found = organisation.get_customer(self.work, self.authority, _id(name))
        return Customer(self, _found(found))


class Customer(Resource):
    def __init__(self, parent: Customers, customer: models.Customer) -> None:
        super().__init__(parent, customer.id)
        self.customer = customer

    def __acl__(self) -> Acl:
        within = principals.admin_within(self.customer.id)
        return _allow(permissions.VIEW_CUSTOMER, principals.SITE_ADMIN, within)

    def __getitem__(self, name: str) -> "Divisions":
        return {"divisions": Divisions}[name](self, name)


class Divisions(Resource):
    def __init__(self, parent: Customer, name: str) -> None:
        super().__init__(parent, name)
        self.customer = parent.customer

    def __getitem__(self, name: str) -> "Division":
        found = organisation.get_division(self.work, self.authority, self.customer, _id(name))
        return Division(self, _found(found))


class Division(Resource):
    def __init__(self, parent: Divisions, division: models.Division) -> None:
        super().__init__(parent, division.id)
        self.division = division

    def __acl__(self) -> Acl:
        return _allow(
            permissions.MANAGE_DIVISION,
            principals.SITE_ADMIN,
            principals.customer_admin(self.division.customer_id),
            principals.division_admin(self.division.id),
        )


def includeme(config: Any) -> None:
    config.set_root_factory(Root)
