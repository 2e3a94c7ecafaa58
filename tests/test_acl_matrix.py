"""Every view, for anonymous and each role, against resources near and far."""

import pytest
from pyramid.interfaces import IRoutesMapper

from mobileauth.security import permissions
from tests.support.actors import texts

# The actors all work in North. The targets are their own resource, a colleague's, one in another
# division of their customer, and one of another customer.
ACTORS = {
    "user": "north.user",
    "division_admin": "north.admin",
    "customer_admin": "example.admin",
    "site_admin": "admin",
}
OWNERS = {"colleague": "north.user2", "division": "south.user", "customer": "other.user"}
TARGETS = ("own", *OWNERS)

EVERY = set(TARGETS)
SAME_CUSTOMER = EVERY - {"customer"}
SAME_DIVISION = {"own", "colleague"}

# A rule gives the targets that each role may reach. Roles that it leaves out reach none.
ANYONE = dict.fromkeys(["anonymous", *ACTORS], EVERY)
SIGNED_IN = dict.fromkeys(ACTORS, EVERY)
OWNER = {role: {"own"} for role in ACTORS}
SITE_ADMIN = {"site_admin": EVERY}
ADMINS = {**SITE_ADMIN, "customer_admin": EVERY, "division_admin": EVERY}
CUSTOMER_ADMINS = {**SITE_ADMIN, "customer_admin": SAME_CUSTOMER}
ADMINS_WITHIN = {**CUSTOMER_ADMINS, "division_admin": SAME_CUSTOMER}
DIVISION_ADMINS = {**CUSTOMER_ADMINS, "division_admin": SAME_DIVISION}

DIVISION = "/setup/customers/{customer}/divisions/{division}"
PATHS = {
    "Root": "",
    "Dossier": "/dossier",
    "OwnDevices": "/dossier/devices",
    "OwnDevice": "/dossier/devices/{device}",
    "OwnLogin": "/dossier/tokens/{token}",
    "Setup": "/setup",
    "Customers": "/setup/customers",
    "Divisions": "/setup/customers/{customer}/divisions",
    "Division": DIVISION,
}

PAGES = {
    "GET Root": ANYONE,
    "GET Root login": ANYONE,
    "POST Root login": ANYONE,
    "POST Root logout": ANYONE,
    "GET Root phone": ANYONE,
    "GET Dossier": SIGNED_IN,
    "POST Dossier": SIGNED_IN,
    "GET Dossier activity": SIGNED_IN,
    "GET Dossier sessions": SIGNED_IN,
    "POST Dossier sessions": SIGNED_IN,
    "POST OwnLogin end": OWNER,
    "GET OwnDevices": SIGNED_IN,
    "POST OwnDevices add": SIGNED_IN,
    "POST OwnDevices register": SIGNED_IN,
    "POST OwnDevice pin": OWNER,
    "POST OwnDevice rename": OWNER,
    "POST OwnDevice unlock": OWNER,
    "POST OwnDevice remove": OWNER,
    "GET Setup": ADMINS,
    "GET Setup activity": ADMINS,
    "GET Setup activity-csv": ADMINS,
    "GET Customers": ADMINS,
    "GET Divisions": ADMINS_WITHIN,
    "GET Division": DIVISION_ADMINS,
    "GET Division details": DIVISION_ADMINS,
    "GET Division misc": DIVISION_ADMINS,
    "GET Division mobile": DIVISION_ADMINS,
    "POST Division mobile": DIVISION_ADMINS,
}

# Routes, and the credential that each needs.
ROUTES = {
    "POST /api/CheckDeviceRegistered": None,
    "POST /api/GetRegistrationCode": None,
    "POST /api/LoginByPin": None,
    "POST /api/Login": None,
    "POST /api/RemoveRegistration": None,
    "GET /api/Me": "token",
    "POST /api/Logout": "token",
}


PYRAMIDS_OWN = ("IExceptionResponse", "WSGIHTTPException")


def registered_views(registry):
    routes = registry.getUtility(IRoutesMapper)
    for item in registry.introspector.get_category("views"):
        view = item["introspectable"]
        method, context, route = view["request_methods"], view["context"], view["route_name"]
        if route:
            is_405 = getattr(view["callable"], "__name__", "") == "_fallback_view"
            if not (is_405 or method == "HEAD" or route.startswith("__/static/")):
                yield f"{method or 'ANY'} {routes.get_route(route).pattern}"
        elif not (view["exception_only"] or context.__name__ in PYRAMIDS_OWN):
            yield f"{method} {context.__name__} {view['name']}".strip()


def test_every_view_has_a_row(site):
    assert sorted(registered_views(site.app.registry)) == sorted([*PAGES, *ROUTES])


def test_a_view_that_names_no_permission_is_shut(site):
    [default] = site.app.registry.introspector.get_category("default permission")
    assert default["introspectable"]["value"] == permissions.NOBODY


def prepare(site, username):
    """Give the user one of each thing that a path can name, and return the ids."""
    site.registered(username).token()
    [ids] = site.database.sql(
        "SELECT customer_id, division_id, users.id, device_id, tokens.id FROM users "
        "JOIN tokens ON tokens.user_id = users.id WHERE username = :name",
        name=username,
    )
    return dict(zip(("customer", "division", "user", "device", "token"), ids, strict=True))


@pytest.mark.parametrize("row", PAGES)
def test_pages(site, row):
    method, context, *name = row.split()
    template = "/".join([PATHS[context], *name]) or "/"
    for role in ANYONE:
        site.reset()
        site.database.sql(
            "UPDATE users SET division_id = (SELECT id FROM divisions WHERE name = 'North') "
            "WHERE username = 'example.admin'"
        )
        actor = ACTORS.get(role)
        owners = {**OWNERS, "own": actor or "north.user"} if "{" in template else {"own": None}
        visitor = site.visitor(actor)
        for target, owner in owners.items():
            path = template.format(**prepare(site, owner)) if owner else template
            response = visitor.get(path, status="*") if method == "GET" else visitor.send(path)
            check(response, role, is_allowed=target in PAGES[row].get(role, ()), target=target)


def check(response, role, is_allowed, target):
    location = response.headers.get("Location", "")
    is_sent_to_sign_in = location.startswith(("/login?next", "/login?said=expired"))
    case = f"{role} on {target}: {response.status}"
    if is_allowed:
        assert response.status_code in (200, 303) and not is_sent_to_sign_in, case
    elif role == "anonymous":
        assert is_sent_to_sign_in, case
    else:
        assert response.status_code in (403, 404), case
        assert texts(response, "h1") in (["Not allowed"], ["Page not found"]), case


@pytest.mark.parametrize("row", [row for row in PAGES if row.startswith("POST")])
def test_every_form_needs_this_sessions_csrf_token(site, row):
    _, context, *name = row.split()
    path = "/".join([PATHS[context], *name]).format(**prepare(site, "admin"))
    admin, stranger = site.visitor("admin"), site.visitor("other.user")
    for token in ("", "é", stranger.csrf_token):
        response = admin.send(path, csrf_token=token)
        assert response.status_code == 400
        assert "This form has expired" in response


@pytest.mark.parametrize("row", ROUTES)
def test_routes(site, row):
    method, path = row.replace("ANY", "GET").split()
    for username in (None, *ACTORS.values()):
        visitor = site.visitor(username)
        credentials = {"cookie": {}}
        if username:
            token = site.phone().password_login(username)["auth-Token"]
            credentials["token"] = {"x-user-id": token}
        for kind, headers in credentials.items():
            response = visitor.http.request(path, method=method, headers=headers, status="*")
            assert (response.status_code != 401) == (ROUTES[row] in (None, kind)), (username, kind)


def test_another_tenants_id_looks_like_one_that_does_not_exist(site):
    theirs, mine = prepare(site, "other.user"), prepare(site, "south.user")
    admin = site.visitor("example.admin")
    missing = admin.get(DIVISION.format(**{**mine, "division": 10**17}), status=404)
    for ids in (theirs, {**mine, "division": theirs["division"]}):
        assert admin.get(DIVISION.format(**ids), status=404).text == missing.text
