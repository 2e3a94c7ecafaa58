import pytest

from tests.support.actors import WRONG_PIN, errors, notices, texts


def test_each_step_to_the_settings_is_a_link(site):
    page = site.visitor("north.admin").get("/dossier")
    steps = "Setup, Customers, Divisions, North, Division, Misc Settings, Mobile Settings"
    for step in steps.split(", "):
        page = page.click(f"^{step}$")
    assert page.html.select_one("[name=mobile_enabled]").has_attr("checked")


@pytest.mark.parametrize(
    ("admin", "customers", "divisions"),
    [
        ("north.admin", ["Example Corp"], ["North"]),
        ("example.admin", ["Example Corp"], ["North", "South"]),
        ("admin", ["Example Corp", "Other Ltd"], ["North", "South"]),
    ],
)
def test_lists_show_only_what_is_in_reach(site, admin, customers, divisions):
    page = site.visitor(admin).get("/setup/customers")
    assert texts(page, "td.lead") == customers
    assert texts(page.click("^Divisions$", index=0), "td.lead") == divisions


def test_switching_off_deletes_that_divisions_devices_for_good(site):
    phones = [site.registered("north.user"), site.registered("north.user2")]
    south = site.registered("south.user")
    tokens = [phone.token() for phone in phones]
    by_password = south.password_login("north.user")["auth-Token"]
    admin = site.visitor("admin")
    form = admin.get(f"{site.division_path()}/mobile")
    assert "2 devices will be deleted" in texts(form, "#confirm-mobile_enabled")[0]

    assert "2 devices deleted" in notices(site.switch_off())
    assert not any(map(south.opens, tokens))
    assert south.opens(by_password)
    assert south.login()["resultSuccess"]
    assert south.password_login("north.user")["resultSuccess"]

    site.save_settings(admin, mobile_enabled="on")
    assert not any(phone.check()["isRegistered"] for phone in phones)
    site.registered()


def test_the_server_insists_on_the_confirmation(site):
    phone = site.registered()
    page = site.save_settings(site.visitor("admin"), mobile_enabled=None, lockout_minutes="9")
    assert list(errors(page)) == ["mobile_enabled"]
    assert phone.login()["resultSuccess"]
    assert site.database.count("divisions WHERE mobile_enabled AND lockout_minutes = 5") == 3


def test_switching_off_is_one_transaction(site, monkeypatch):
    site.registered()
    monkeypatch.setattr("mobileauth.views.setup.mobile_settings.done", lambda *_: 1 / 0)
    assert site.switch_off().status_code == 500
    assert site.database.count("devices") == 1
    assert site.database.count("divisions WHERE mobile_enabled") == 3


def test_the_lockout_numbers_apply(site):
    phone = site.registered()
    site.save_settings(
        site.visitor("north.admin"),
        max_failed_attempts=1,
        lockout_minutes=7,
        block_after_failures=9,
    )
    phone.guess(1)
    assert phone.login(WRONG_PIN)["retryAfterSeconds"] == 420
    assert site.database.count("divisions WHERE block_after_failures = 9") == 1


@pytest.mark.parametrize("typed", ["", "0", "101", "-1", "2.5", "ten", "9" * 5000], ids=len)
def test_a_bad_number_saves_nothing(site, typed):
    site.registered()
    page = site.save_settings(
        site.visitor("admin"),
        block_after_failures=typed,
        mobile_enabled=None,
        confirm_mobile_enabled="yes",
    )
    assert errors(page) == {"block_after_failures": "Enter a whole number from 1 to 100."}
    assert site.database.count("devices") == 1
