"""What a release stored opens, whole, in this one."""

import re

import pytest

from mobileauth.client import DeviceKey
from tests.support.actors import WRONG_PIN, errors, set_password
from tests.support.programs import run
from tests.support.releases import RELEASES, contents, restore
from tests.support.site import Site

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def test_an_upgrade_loses_and_changes_no_row(release, database, tmp_path):
    restore(release, database)
    before = contents(database)
    assert [table for table, (_, rows) in before.items() if not rows] == []
    assert run("mobileauth", "db", "upgrade", cwd=tmp_path, database_url=database.url).stdout
    assert contents(database, like=before) == before


@pytest.fixture
def upgraded(release, database, clock):
    held = restore(release, database)
    clock.now = held["time"] + 1
    mail = {"smtp_host": "127.0.0.1", "mail_from": "login@example.com"}
    site = Site(database, secret_keys=" ".join(held["keys"]), **mail)
    phones = {name: site.phone(footprint) for name, footprint in held["footprints"].items()}
    key = DeviceKey.from_pem(bytes.fromhex(held["device key"]))
    phones["keyed"] = site.keyed_phone(held["footprints"]["keyed"], key)
    yield site, held, phones
    site.runtime.engine.dispose()


def test_phones_stand_where_they_stood(upgraded):
    site, held, phones = upgraded
    for name in ("plain", "keyed", "under the old key"):
        assert phones[name].login(held["pin"])["resultSuccess"], name
    assert phones["mistyped"].login(WRONG_PIN)["attemptsRemaining"] == 1
    assert phones["locked"].login(held["pin"])["retryAfterSeconds"] == 299
    assert phones["blocked"].login(held["pin"])["errorCode"] == "device_blocked"
    assert not site.phone(phones["keyed"].footprint).check()["isRegistered"]
    assert not errors(site.visitor("north.user2").register(held["code"]))
    assert phones["waiting"].check()["isRegistered"]


def test_tokens_cookies_and_credentials_still_open_what_they_did(upgraded):
    site, held, phones = upgraded
    tokens = held["tokens"]
    assert phones["plain"].opens(tokens["plain"]) and phones["plain"].opens(tokens["password"])
    assert phones["keyed"].opens(tokens["keyed"]) and not phones["plain"].opens(tokens["keyed"])
    replayed = {"DPoP": held["spent proof"]}
    reply = phones["plain"].send("GET", "Me", token=tokens["keyed"], headers=replayed).json
    assert "used before" in reply["message"]

    page = site.visitor().get("/setup", headers={"Cookie": f"mobileauth={held['cookie']}"})
    assert "north.admin" in page
    service = {"client_id": "billing", "client_secret": held["service secret"]}
    answer = phones["plain"].http.post("/api/Introspect", {"token": tokens["plain"], **service})
    assert answer.json["username"] == "north.user"


def test_passwords_links_and_refusals_carry_over(upgraded):
    site, held, _ = upgraded

    def log_in(username, password=held["password"]):
        return site.phone().password_login(username, password).get("errorCode")

    assert log_in("north.user") is None
    assert log_in("example.admin") == "invalid_credentials"
    assert log_in("other.admin") == "rate_limited"
    assert "İpek can set a password" in site.cli("users", "link", "ipek", "--show").output
    set_password(site, held["link"], "a wholly different phrase")
    assert log_in("south.user", "a wholly different phrase") is None


def test_queued_mail_is_sent(upgraded, smtp):
    site, _, _ = upgraded
    queued = site.database.count("queued_mail")
    said = site.cli("mail", "send", **smtp.start().settings).output
    assert said == f"{queued} sent, 0 still queued.\n"
    assert {"A device was blocked", "Choose a password for your new account"} < {
        subject for _, subject, _ in smtp.inbox
    }


def test_older_users_are_found_without_their_accents(upgraded):
    site, _, _ = upgraded
    site.database.sql("UPDATE users SET email = 'x@example.com', email_key = 'x@example.com'")
    assert "İpek" in site.cli("users", "list", "ipek").output


def test_someone_whom_that_release_knew_can_be_erased(upgraded):
    site, _, _ = upgraded
    assert "north.user'" in repr(contents(site.database))
    site.cli("users", "delete", "north.user", "--yes")
    site.database.sql("UPDATE audit_events SET detail = '' WHERE action = 'user_deleted'")
    assert "Erased" in site.cli("users", "erase", "north.user", "--yes").output
    assert not re.search(r"north\.user\b", repr(contents(site.database)))
