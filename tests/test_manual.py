"""The manual points only at things that exist."""

import re

from mobileauth.views.api.replies import ErrorCode
from tests.support.programs import ROOT

PAGES = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


def test_every_test_that_it_names_exists():
    source = "".join(path.read_text() for path in (ROOT / "tests").rglob("test_*.py"))
    named = {name for page in PAGES for name in re.findall(r"`(test_\w+)`", page.read_text())}
    assert len(named) > 50
    assert named - set(re.findall(r"def (test_\w+)", source)) == set()


def test_every_link_leads_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text().lower(), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_every_error_code_is_explained():
    for name in ("api.md", "app-guide.md"):
        text = (ROOT / "docs" / name).read_text()
        assert [code.name for code in ErrorCode if f"`{code.name}`" not in text] == []
