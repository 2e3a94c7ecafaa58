import pytest

from tests.support.actors import PASSWORD, errors, notices, texts


def test_the_form_and_the_header(site):
    visitor = site.visitor()
    form = visitor.get("/", status=303).follow()
    assert texts(form, "label, button") == ["Username", "Password", "Sign in"]
    page = visitor.sign_in("  NORTH.user ")
    assert page.request.path == "/dossier/devices"
    assert texts(page, "header nav a") == ["north.user"]
    assert texts(site.visitor("north.admin").get("/dossier"), "header nav a")[0] == "Setup"


@pytest.mark.parametrize(("username", "password"), [("north.user", "wrong"), ("<b>", PASSWORD)])
def test_a_failed_sign_in_keeps_the_name_and_not_the_password(site, username, password):
    visitor = site.visitor()
    page = visitor.sign_in(username, password)
    assert errors(page) == {"password": "The username or password is wrong."}
    assert (page.form["username"].value, page.form["password"].value) == (username, "")
    assert not visitor.is_signed_in


def test_signing_out_ends_the_session_on_the_server(site):
    visitor = site.visitor("north.user")
    cookie = visitor.http.cookies["mobileauth"]
    assert "signed out" in notices(visitor.post("/logout"))
    site.visitor().get("/dossier", headers={"Cookie": f"mobileauth={cookie}"}, status=303)


def test_signing_in_goes_on_to_the_page_that_was_wanted(site):
    form = site.visitor().get("/setup/customers?q=ex", status=303).follow().form
    form["username"], form["password"] = "admin", PASSWORD
    assert form.submit().headers["Location"] == "/setup/customers?q=ex"


def test_a_fault_gets_a_page_or_json_that_reveals_nothing(site, monkeypatch):
    visitor = site.visitor()
    monkeypatch.setattr("mobileauth.services.sign_in.passwords.check", lambda *_: {}["a detail"])
    page = visitor.sign_in("north.user")
    assert (page.status_code, texts(page, "h1")) == (500, ["Something went wrong"])
    reply = site.phone().password_login()
    assert reply["errorCode"] == "server_error"
    assert "a detail" not in page.text + reply["message"]


def test_the_phone_page_is_a_setting(site, site_with):
    site.visitor().get("/phone")
    site_with(phone_page="false").visitor().get("/phone", status=404)


def test_a_form_from_before_another_tab_signed_in_or_out(site):
    browser = site.visitor()
    browser.get("/login")
    before = browser.csrf_token
    browser.sign_in("north.user")
    as_user = browser.csrf_token
    assert browser.sign_in("admin", csrf_token=before).request.path == "/setup"

    token = site.phone().password_login("admin")["auth-Token"]
    page = browser.post("/dossier/sessions", csrf_token=as_user)
    assert page.request.path == "/dossier/sessions" and "another tab" in notices(page)
    assert site.phone().opens(token)

    for _ in range(2):
        assert "signed out" in notices(browser.post("/logout", csrf_token=as_user))
    assert not browser.is_signed_in
    assert browser.sign_in("admin", csrf_token=as_user).request.path == "/setup"


def test_people_land_on_what_they_came_for(site):
    site.add_user("desk", "help desk")
    site.switch_off("South")
    wanted = {
        "north.user": "/dossier/devices",
        "south.user": "/dossier",
        "desk": "/setup",
        "north.admin": "/setup",
    }
    for username, path in wanted.items():
        page = (visitor := site.visitor()).sign_in(username)
        assert page.request.path == visitor.get("/", 303).headers["Location"] == path
        assert page.html.select("[type=password]:not(dialog:not([open]) *)") == []
    asked = site.visitor().sign_in("north.admin", next="/dossier/devices")
    assert asked.request.path == "/dossier/devices"
