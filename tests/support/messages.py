"""Every message that the code and the templates ask to have translated."""

from babel.messages.extract import extract_from_dir

from tests.support.programs import ROOT

METHODS = [("**.py", "python"), ("**.jinja2", "jinja2.ext:babel_extract")]
KEYWORDS = {"phrase": None, "plural": (1, 2), "_": None, "ngettext": (1, 2)}


def in_the_source():
    """Each msgid, which for a plural is a pair, and the files that use it."""
    found, options = {}, {"**.jinja2": {"silent": "false", "newstyle_gettext": "true"}}
    for path, _, message, *_ in extract_from_dir(ROOT / "mobileauth", METHODS, options, KEYWORDS):
        found.setdefault(message, set()).add(path)
    return found
