"""An accent colour, made dark or light enough to be read on the pages (WCAG 2, level AA)."""

import colorsys
import re

# In each scheme, the background of app.css on which it is hardest to read. Text on the accent
# itself has more contrast than that.
HARDEST = {"light": "#eef0f5", "dark": "#252b37"}
LEAST_CONTRAST = 4.6


def clean(typed: str) -> str:
    found = re.fullmatch(r"#?([0-9a-f]{3}|[0-9a-f]{6})", typed.strip().lower())
    if not found:
        raise ValueError("The colour must be written like #0a7d55.")
    return "#" + (found[1] if len(found[1]) == 6 else re.sub(r"(.)", r"\1\1", found[1]))


def _parts(colour: str) -> list[float]:
    return [part / 255 for part in bytes.fromhex(colour[1:])]


def _luminance(colour: str) -> float:
    red, green, blue = (
        part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4
        for part in _parts(colour)
    )
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)


def contrast(one: str, other: str) -> float:
    low, high = sorted(map(_luminance, (one, other)))
    return (high + 0.05) / (low + 0.05)


def readable(colour: str, scheme: str) -> str:
    """The nearest shade of the same hue."""
    hue, lightness, saturation = colorsys.rgb_to_hls(*_parts(colour))
    while contrast(colour, HARDEST[scheme]) < LEAST_CONTRAST:
        lightness = min(1, max(0, lightness + (0.01 if scheme == "dark" else -0.01)))
        parts = colorsys.hls_to_rgb(hue, lightness, saturation)
        colour = "#" + bytes(round(255 * part) for part in parts).hex()
    return colour
