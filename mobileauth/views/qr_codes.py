"""QR codes."""


def as_data_url(content: str, scale: int) -> str:
    # Imported here, because most processes never draw one.
    import segno

    return segno.make_qr(content).png_data_uri(scale=scale)
