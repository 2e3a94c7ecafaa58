"""Every page and popup passes axe-core and fits its window: wide and light, narrow and dark."""

import pytest

from tests.support import story
from tests.support.actors import PIN, WRONG_PIN
from tests.support.browser import DESKTOP, PHONE, serving

pytestmark = pytest.mark.parametrize("new_database", ["sqlite"], indirect=True)


@pytest.fixture(params=[(DESKTOP, "light"), (PHONE, "dark")], ids=["wide light", "narrow dark"])
def window(request, live, open_window):
    viewport, scheme = request.param
    return open_window(live.url, viewport=viewport, color_scheme=scheme)


def check_popups(window):
    openers = window.page.locator("[data-popup]")
    for name in set(openers.evaluate_all("all => all.map(button => button.dataset.popup)")):
        window.page.locator(f"[data-popup={name}]").first.click()
        window.is_sound()
        window.press("Cancel")


def test_every_page_that_a_link_reaches(live, window):
    live.registered("admin", name="W" * 50).guess(4)
    live.registered("admin").token()
    window.sign_in("admin")
    waiting, kinds = ["/dossier"], {"/", "/dossier"}
    while waiting:
        window.page.goto(waiting.pop(0))
        window.is_sound()
        check_popups(window)
        links = window.page.locator("a[href^='/']:not([download])")
        for path in links.evaluate_all("links => links.map(link => link.pathname)"):
            kind = path.translate(str.maketrans("", "", "0123456789"))
            if kind not in kinds:
                kinds.add(kind)
                waiting.append(path)
    assert "/setup/customers//divisions//mobile" in kinds


def test_forms_with_errors_and_the_other_popups(live, window):
    window.page.goto("/login")
    window.press("Sign in")
    window.sees("Enter your username")
    window.is_sound()

    window.sign_in("north.admin", start="/dossier/devices")
    window.is_sound()
    window.enter_code(live.phone().code(deviceModel="M" * 200))
    window.name_device("", "12")
    window.sees("is required")
    window.is_sound()

    window.page.goto(f"{live.division_path()}/mobile")
    for box in window.page.locator("[data-confirm-when]").all():
        box.click()
        window.is_sound()
        window.press("Ok")
    window.is_sound()


def test_error_pages(window):
    window.sign_in("north.user")
    for path, status in (("/setup", 403), ("/nowhere", 404)):
        assert window.page.goto(path).status == status
        window.is_sound()
        window.forgive_status(status)


def test_the_phones_screens(live, window):
    window.page.goto("/phone")
    window.sees("Register this device")
    window.is_sound()
    code = story.ask_for_code(window)
    window.is_sound()
    live.visitor("north.user").register(code)
    live.database.sql("UPDATE divisions SET max_failed_attempts = 1")
    window.page.reload()
    window.sees("Enter your PIN")
    window.page.keyboard.type(PIN)
    window.sees("Hello")
    window.is_sound()
    window.press("Log out")
    window.sees("Enter your PIN")
    for said in ("1 attempt left", "This device is locked"):
        window.page.keyboard.type(WRONG_PIN)
        window.sees(said)
        window.is_sound()
    live.database.sql("UPDATE devices SET blocked_at = locked_until")
    window.press("Check again")
    window.sees("This device is blocked")
    window.is_sound()


@pytest.mark.parametrize(
    ("locale", "width", "scheme"), [("ar", 360, "dark"), ("de", 360, "light"), ("fr", 1024, "dark")]
)
def test_the_users_pages_in_another_language_and_an_awkward_colour(
    site_with, open_window, locale, width, scheme
):
    accent = "#ffff99" if scheme == "light" else "#000033"
    with serving(site_with, accent_color=accent, site_name="W" * 60, help_url="tel:1") as site:
        site.registered(name="W" * 50).guess(4)
        viewport = {"width": width, "height": 740}
        window = open_window(site.url, viewport=viewport, color_scheme=scheme, locale=locale)
        cookie = site.visitor("north.user").http.cookies["mobileauth"]
        window.page.context.add_cookies([{"name": "mobileauth", "value": cookie, "url": site.url}])
        tabs = ("", "/devices", "/security", "/sessions", "/activity")
        for path in ("/login", "/phone", *(f"/dossier{tab}" for tab in tabs)):
            window.page.goto(path)
            window.is_sound()
            assert window.page.get_attribute("html", "lang") == locale
