"""Which files can be a logo: pictures that hold no script, and load nothing."""

import hashlib
import re
from xml.parsers import expat

MAX_BYTES = 256 * 1024
SVG = "image/svg+xml"
_STARTS = {
    "image/png": rb"\x89PNG\r\n\x1a\n....IHDR",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF....WEBP",
}
_SVG_NAMES = "http://www.w3.org/2000/svg"
_DRAWING = re.compile(
    r"svg|g|defs|symbol|use|title|desc|metadata|style|path|rect|circle|ellipse|line|polyline|"
    r"polygon|text|tspan|textPath|image|(linear|radial)Gradient|stop|pattern|clipPath|mask|marker|"
    r"filter|fe[A-Za-z]+|switch"
)
# What drawing programs leave behind, and browsers pass over.
_NOTES = re.compile(r"inkscape|sodipodi|ns\.adobe\.com|rdf-syntax|purl\.org|creativecommons")
_INSIDE = re.compile(r"#|data:image/(png|jpeg|gif|webp)[;,]")


def media_type(logo: bytes) -> str:
    """By its content, whatever it was called. For one that has passed `check`."""
    return next((kind for kind, start in _STARTS.items() if re.match(start, logo, re.DOTALL)), SVG)


class _Unsafe(ValueError):
    pass


def _refuse(what: str) -> None:
    raise _Unsafe(f"The logo can't hold {what}. Save it as a plain SVG, or as a PNG.")


def _check_svg(logo: bytes) -> None:
    names: list[str] = []

    def check_element(name: str, attributes: dict[str, str]) -> None:
        space, _, local = name.rpartition(" ")
        names.append(name)
        if names[0] != f"{_SVG_NAMES} svg":
            raise expat.ExpatError
        if not (_DRAWING.fullmatch(local) if space == _SVG_NAMES else _NOTES.search(space)):
            _refuse(f"<{local[:30]}>")
        for attribute, value in attributes.items():
            attribute = attribute.rpartition(" ")[2].lower()
            if attribute.startswith("on"):
                _refuse("a script")
            if attribute == "href" and not _INSIDE.match(value):
                _refuse("a link")

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler = check_element
    parser.EntityDeclHandler = lambda *_: _refuse("entities")
    parser.AttlistDeclHandler = lambda *_: _refuse("declarations")
    parser.ProcessingInstructionHandler = lambda *_: _refuse("processing instructions")
    parser.Parse(logo, True)


def check(logo: bytes) -> str:
    """Returns the digest by which it is served. Raises ValueError."""
    if len(logo) > MAX_BYTES:
        raise ValueError(f"The logo can be at most {MAX_BYTES // 1024} KiB.")
    if media_type(logo) == SVG:
        try:
            _check_svg(logo)
        except _Unsafe:
            raise
        except (expat.ExpatError, LookupError, ValueError):
            raise ValueError("The logo must be a PNG, JPEG, GIF, WebP or SVG picture.") from None
    return hashlib.sha256(logo).hexdigest()[:32]
