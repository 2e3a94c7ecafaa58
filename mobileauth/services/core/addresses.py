"""Hosts, and email addresses as a mail server must be given them."""

import re
from email.headerregistry import Address
from ipaddress import ip_address


def is_loopback(host: str | None) -> bool:
    try:
        return ip_address(host or "").is_loopback
    except ValueError:
        return host == "localhost"


def ascii_domain(domain: str) -> str:
    """Raises ValueError. Python's own codec is IDNA 2003, which makes ß into ss."""
    if domain.isascii():
        return domain.encode("idna").decode()
    import idna

    return idna.encode(domain, uts46=True).decode()


def for_mail(email: str, name: str = "") -> Address:
    local, _, domain = email.rpartition("@")
    return Address(name, local, ascii_domain(domain))


def sender(mail_from: str) -> Address:
    """From `Name <address>` or a bare address. The name is taken whole, commas and all."""
    name, _, email = mail_from.strip().removesuffix(">").rpartition("<")
    name = name.strip()
    if quoted := re.fullmatch(r'"((?:[^"\\]|\\.)*)"', name):
        name = re.sub(r"\\(.)", r"\1", quoted[1])
    return for_mail(email, name)


def are_same(one: str, other: str) -> bool:
    """Not by case folding, which would also make ß into ss."""
    return one.lower() == other.lower()
