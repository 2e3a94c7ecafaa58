"""On a large site, "Find a person" uses an index, and finds whom it would without."""

import pytest

from mobileauth.jobs import schedule
from mobileauth.services.people import search, words
from tests.support.actors import texts

PEOPLE = {"sm": "Søren-Łukasz Müller O’Neill", "jdoe": "John Doe", "jdoe2": "Jo Doe", "w": "王小明"}
SEARCHES = {
    "muller": ["sm"],
    "MÜLLER, soren": ["sm"],
    "o'neill luk": ["sm"],
    "sm@ex": ["sm"],
    "doe jo": ["jdoe", "jdoe2"],
    "jdoe2": ["jdoe2"],
    "小明": ["w"],
    "john muller": [],
    "%": [],
    "north user": ["north.user", "north.user2"],
    "other": [],
}


def found(visitor, typed, path="/setup/users"):
    return texts(visitor.get(path, params={"q": typed}), "td.lead a")


@pytest.fixture
def desk(site, monkeypatch):
    monkeypatch.setattr(words, "LARGE", 5)
    monkeypatch.setattr(words, "BATCH_SIZE", 5)
    rows = (
        f"{name},{full},{name}@example.com,Example Corp,South\n" for name, full in PEOPLE.items()
    )
    site.cli(
        "users", "import", "-", input="username,name,email,customer,division\n" + "".join(rows)
    )
    site.add_user("desk", "help desk")
    return site.visitor("desk")


def test_the_same_are_found_before_during_and_after_indexing(site, desk):
    for _ in range(4):
        assert {typed: found(desk, typed) for typed in SEARCHES} == SEARCHES
        with site.runtime.transaction() as work:
            has_more = words.index_more(work)
    assert not has_more
    assert site.database.count("users WHERE id NOT IN (SELECT user_id FROM user_words)") == 0
    assert found(site.visitor("admin"), "jo", f"{site.division_path()}/users") == []


def test_a_new_name_is_found_at_once_and_an_old_one_is_forgotten(site, desk):
    schedule.count(site.runtime)
    site.cli("users", "edit", "sm", "--name", "Zed Quill")
    for _ in range(2):
        assert (found(desk, "quill"), found(desk, "muller")) == (["sm"], [])
        schedule.count(site.runtime)
    assert site.database.count("user_words WHERE word IN ('', 'muller')") == 0
    site.cli("users", "erase", "sm", "--yes")
    assert site.database.count("user_words WHERE word = 'quill'") == 0


def test_it_says_when_there_are_too_many_and_never_for_anothers_users(site, desk, monkeypatch):
    schedule.count(site.runtime)
    monkeypatch.setattr(search, "MOST_FOUND", 2)
    assert "Too many people match" in desk.get("/setup/users?q=example")
    site.add_user("example")
    schedule.count(site.runtime)
    assert "example" in found(desk, "Example")
    assert "Too many people match" not in desk.get("/setup/users?q=other")


def test_a_small_site_has_no_index(site, monkeypatch):
    monkeypatch.setattr(words, "LARGE", max(site.database.column("SELECT id FROM users")))
    schedule.count(site.runtime)
    assert site.database.count("user_words") == 0
