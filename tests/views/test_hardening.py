"""Headers, cookies and redirects."""

import pytest

from tests.support.actors import PASSWORD, errors

HTTPS = "https://login.example.com"


@pytest.mark.parametrize("path", ["/login", "/dossier", "/nowhere", "/api/Me", "/%ff", "/phone"])
def test_every_reply_has_the_headers(site, path):
    headers = site.visitor("north.user").get_raw(path).headers
    policy = headers["Content-Security-Policy"]
    for part in ("default-src 'none'", "frame-ancestors 'none'", "base-uri 'none'"):
        assert part in policy
    assert "unsafe" not in policy
    assert headers.getall("X-Content-Type-Options") == ["nosniff"]
    assert headers["Referrer-Policy"] == "no-referrer"
    assert headers["Cache-Control"] == "no-store"
    assert "Access-Control-Allow-Origin" not in headers


def test_https_gets_a_secure_host_cookie_and_hsts(site_with):
    visitor = site_with(public_url=HTTPS).visitor()
    visitor.http.extra_environ["wsgi.url_scheme"] = "https"
    response = visitor.send("/login", username="north.user", password=PASSWORD)
    cookie, *attributes = response.headers["Set-Cookie"].split("; ")
    assert cookie.startswith("__Host-mobileauth=")
    assert set(attributes) == {"Path=/", "secure", "HttpOnly", "SameSite=Lax"}
    assert response.headers["Strict-Transport-Security"].startswith("max-age=31536000")


def test_signing_in_makes_a_new_session_and_ends_the_old(site):
    visitor = site.visitor()
    visitor.get("/login")
    cookies = [visitor.http.cookies["mobileauth"]]
    for _ in range(2):
        visitor.sign_in("north.user")
        cookies.append(visitor.http.cookies["mobileauth"])
    pages = [
        site.visitor().get("/dossier", "*", headers={"Cookie": f"mobileauth={c}"}) for c in cookies
    ]
    assert [page.status_code for page in pages] == [303, 303, 200]


@pytest.mark.parametrize(
    "target",
    [
        "https://evil.example",
        "//evil.example",
        "/\\evil.example",
        "/\t/evil.example",
        "/dossier/..//evil.example",
        "/dossier\r\nSet-Cookie: a=b",
        "/dossier\n",
        "javascript:alert(1)",
    ],
)
def test_there_is_no_open_redirect(site, target):
    response = site.visitor().send("/login", username="north.user", password=PASSWORD, next=target)
    assert response.headers["Location"] == "/dossier/devices"


def test_the_host_header_shapes_no_link(site_with):
    site = site_with(public_url=HTTPS)
    headers = {"Host": "evil.example", "X-Forwarded-Host": "evil.example"}
    body = {"deviceFootprint": "12345678"}
    reply = site.phone().send("POST", "GetRegistrationCode", body, headers=headers).json
    assert reply["registrationUrl"].startswith(f"{HTTPS}/")
    stylesheet = site.visitor().get("/login").html.select_one("[rel=stylesheet]")["href"]
    for path in ("/", "/dossier", "/login", stylesheet, stylesheet.removesuffix("app.css")):
        assert "evil" not in str(site.visitor().get(path, "*", headers=headers))


def test_a_form_from_another_site_is_refused_even_with_the_token(site):
    user = site.visitor("north.user")
    fields, headers = {"csrf_token": user.csrf_token}, {"Sec-Fetch-Site": "cross-site"}
    user.http.post("/logout", fields, headers, status=400)
    assert user.is_signed_in


@pytest.mark.parametrize("path", ["/dossier", "/dossier/devices/add"])
def test_typing_the_password_again_leaves_a_copied_cookie_behind(site, clock, path):
    user = site.visitor("north.user")
    copy = {"Cookie": f"mobileauth={user.http.cookies['mobileauth']}"}
    clock.advance(minutes=16)
    user.post(path, password=PASSWORD, new="a wholly new phrase", confirm="a wholly new phrase")
    site.visitor().get("/dossier", 303, headers=copy)
    assert not errors(user.register(site.phone().code()))


def test_a_header_cannot_move_the_root_of_the_tree(site):
    for path in ("/static/x", "/api/x"):
        site.visitor().get(path, 404, headers={"X-Vhm-Root": "/login"})


def test_password_fields_are_masked_and_open_to_managers(site):
    for path, kinds in {"/login": ["current"], "/dossier": ["current", "new", "new"]}.items():
        page = site.visitor("north.user").get(path)
        fields = page.html.select("input[type=password]")
        assert [field["autocomplete"] for field in fields] == [f"{k}-password" for k in kinds]
        assert "Sign out" in page
