"""A browser's name, from its User-Agent."""

from mobileauth.services.core.phrases import phrase

# The first match wins: most browsers also claim to be the ones after them.
_BROWSERS = {"Edg": "Edge", "Firefox": "Firefox", "Chrome": "Chrome", "Safari": "Safari"}
_SYSTEMS = {
    "Android": "Android",
    "iPhone": "iPhone",
    "iPad": "iPad",
    "Windows": "Windows",
    "Mac OS": "macOS",
    "Linux": "Linux",
}


def describe(user_agent: str) -> str:
    browser, system = (
        next((name for mark, name in names.items() if mark in user_agent), None)
        for names in (_BROWSERS, _SYSTEMS)
    )
    name = browser or phrase("A browser")
    return phrase("{browser} on {system}", browser=name, system=system) if system else name
