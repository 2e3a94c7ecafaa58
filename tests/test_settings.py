import re

import pytest

from mobileauth import settings
from tests.support.programs import ROOT


def test_the_environment_overrides_the_file(monkeypatch):
    monkeypatch.setenv("MOBILEAUTH_TOKEN_IDLE_MINUTES", "7")
    ini = {"mobileauth.token_idle_minutes": "5", "mobileauth.token_max_minutes": "9"}
    loaded = settings.load(ini)
    assert (loaded.token_idle_minutes, loaded.token_max_minutes) == (7, 9)


def test_a_misspelt_setting_is_named():
    with pytest.raises(settings.StartupError, match=r"mobileauth\.pubic_url.*no such setting"):
        settings.load({"mobileauth.pubic_url": "https://example.com"})


def test_a_plain_postgresql_url_gets_the_driver():
    loaded = settings.load({"mobileauth.database_url": "postgres://me:p%40ss@db/app"})
    url = loaded.sqlalchemy_url
    assert (url.drivername, url.password) == ("postgresql+psycopg", "p@ss")


def test_the_manual_lists_exactly_the_settings():
    manual = (ROOT / "docs/configuration.md").read_text().partition("## Commands")[0]
    listed = re.findall(r"^\| `(\w+)` \|", manual, re.MULTILINE)
    assert sorted(listed) == sorted(settings.Settings.model_fields)
