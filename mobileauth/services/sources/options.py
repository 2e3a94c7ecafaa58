"""What can be said about a source. Setup's forms and the commands' flags are made from these."""

import re
import ssl
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, NamedTuple
from urllib.parse import urlsplit

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from mobileauth.services.core import text
from mobileauth.services.core.addresses import is_loopback
from mobileauth.services.core.errors import Problems


def _has_host(url: str) -> bool:
    parts = urlsplit(url)
    return bool(re.fullmatch(r"[!-~]+", url) and parts.hostname and parts.port != 0) and (
        "@" not in parts.netloc
    )


def web_url(url: str) -> str:
    parts = urlsplit(url)
    is_safe = parts.scheme == "https" or (parts.scheme == "http" and is_loopback(parts.hostname))
    if not (is_safe and _has_host(url)):
        raise ValueError("Give an https:// URL. Plain http is allowed to this machine only.")
    return url


def _ldap_url(url: str) -> str:
    if not (re.fullmatch(r"ldaps?://[^/?#]+/?", url, re.IGNORECASE) and _has_host(url)):
        raise ValueError("Give URLs such as ldaps://dc1.example.com, with no path.")
    return url


def _line(value: str) -> str:
    if text.printable(value) != value:
        raise ValueError("It can't contain control characters or line breaks.")
    return value


def _filter(value: str) -> str:
    value = f"({value})" if value and not value.startswith("(") else value
    depth = 0
    for position, char in enumerate(value, 1):
        depth += {"(": 1, ")": -1}.get(char, 0)
        if (depth == 0) != (position == len(value)):
            raise ValueError("Its brackets must pair up, inside one outer pair.")
    return value


def _certificates(pem: str) -> str:
    """Only the certificates are kept, in case a private key came along."""
    blocks = re.findall(
        r"-----BEGIN CERTIFICATE-----[\sA-Za-z0-9+/=]+-----END CERTIFICATE-----", pem
    )
    try:
        if pem:
            ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata="\n".join(blocks))
    except (ssl.SSLError, ValueError, TypeError):
        raise ValueError("Give a certificate in PEM form: -----BEGIN CERTIFICATE-----") from None
    return "\n".join(blocks).replace("\r", "")


Line = Annotated[str, Field(max_length=2000), AfterValidator(_line)]
Attribute = Annotated[str, Field(pattern=r"^([A-Za-z][A-Za-z0-9;-]{0,99})?$")]


def _option(label: str, hint: str, default: Any = ..., *, rare: bool = False, **limits: Any) -> Any:
    extra: Any = {"is_rare": rare}
    return Field(default, title=label, description=hint, json_schema_extra=extra, **limits)


def _authority() -> Any:
    hint = "The one that signed the server's certificate, in PEM form. By default, the system's."
    return _option("Certificate authority", hint, "")


def _adopting() -> Any:
    hint = "Take over this customer's local users of the same username. Their password here ends."
    return _option("Adopt existing users", hint, False)


def _attribute(label: str, usual: str) -> Any:
    return _option(f"{label} attribute", f"By default, {usual}.", "", rare=True)


class _Options(BaseModel):
    model_config = ConfigDict(frozen=True, str_strip_whitespace=True, hide_input_in_errors=True)

    secret_label: ClassVar[str]
    # Changing one of these would send the secret somewhere new.
    destinations: ClassVar[tuple[str, ...]]


class Ldap(_Options):
    secret_label = "Bind password"
    destinations = ("url", "ca", "starttls")

    url: tuple[Annotated[str, AfterValidator(_ldap_url)], ...] = _option(
        "URLs",
        "Such as ldaps://dc1.example.com. Give several for failover. ldap:// uses StartTLS.",
        min_length=1,
        max_length=8,
    )
    base_dn: Line = _option("Base DN", "Where the users are, such as dc=example,dc=com.")
    bind_dn: Line = _option("Bind DN", "An account that may read them.")
    ca: Annotated[str, AfterValidator(_certificates)] = _authority()
    group: Line = _option("Group", "The DN of a group: only its members, nested ones too.", "")
    filter: Annotated[Line, AfterValidator(_filter)] = _option(
        "Filter", "Only users who also match this LDAP filter.", ""
    )
    division_attribute: Attribute = _option(
        "Division attribute", "The attribute that names a user's division, such as department.", ""
    )
    adopt_existing: bool = _adopting()
    sync_minutes: int = _option(
        "Minutes between syncs", "0 leaves it to you to run them.", 5, rare=True, ge=0, le=10_080
    )
    username_attribute: Attribute = _attribute("Username", "sAMAccountName or uid")
    name_attribute: Attribute = _attribute("Name", "displayName, or else cn")
    email_attribute: Attribute = _attribute("Email", "mail")
    id_attribute: Attribute = _attribute("Id", "objectGUID or entryUUID")
    starttls: bool = _option(
        "StartTLS on this machine too",
        "To this machine, ldap:// is plain text unless this is on or an authority is given.",
        False,
        rare=True,
    )


class Oidc(_Options):
    secret_label = "Client secret"
    destinations = ("issuer", "ca")

    issuer: Annotated[Line, AfterValidator(web_url)] = _option(
        "Issuer", "The provider's URL, without /.well-known/openid-configuration."
    )
    client_id: Line = _option("Client id", "As the provider gave it.")
    division_claim: Line = _option("Division claim", "The claim that names a user's division.", "")
    sign_in_days: int = _option(
        "Days that a sign-in vouches for a phone",
        "Then a user must sign in again before their PIN works, unless SCIM manages them.",
        90,
        ge=1,
        le=3650,
    )
    hidden: bool = _option("Hide from the sign-in page", "Its own address still works.", False)
    adopt_existing: bool = _adopting()
    scopes: Line = _option("Scopes", "Separated by spaces.", "openid profile email", rare=True)
    username_claim: Line = _option(
        "Username claim", "Without it, the email address serves.", "preferred_username", rare=True
    )
    ca: Annotated[str, AfterValidator(_certificates)] = _authority()


Options = Ldap | Oidc
KINDS: dict[str, type[Options]] = {"ldap": Ldap, "oidc": Oidc}


def check(problems: Problems, kind: str, given: Mapping[str, object]) -> Options | None:
    """What is empty gets its default."""
    model = KINDS[kind]
    values = {name: value for name, value in given.items() if value not in ("", (), None)}
    try:
        return model.model_validate(values)
    except ValidationError as error:
        for problem in error.errors():
            name = str(problem["loc"][0])
            cause = {
                "missing": "This is required",
                "string_pattern_mismatch": "This is not the name of an attribute",
            }.get(problem["type"], problem["msg"].removeprefix("Value error, ").rstrip("."))
            problems.add(name, f"{model.model_fields[name].title}: {cause}.")
    return None


def tls_context(options: Options) -> ssl.SSLContext:
    context = ssl.create_default_context(cadata=options.ca or None)
    # Python 3.13 turns this on, and it refuses the certificates that many domain controllers have.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    return context


class Option(NamedTuple):
    """`form` is one of text, number, switch, list and certificate."""

    name: str
    label: str
    hint: str
    form: str
    default: object
    is_required: bool
    is_rare: bool


def described(kind: str) -> list[Option]:
    def form_of(name: str, default: object) -> str:
        by_type = {bool: "switch", int: "number"}.get(type(default), "text")
        return {"url": "list", "ca": "certificate"}.get(name, by_type)

    return [
        Option(
            name,
            field.title or name,
            field.description or "",
            form_of(name, field.default),
            "" if field.is_required() else field.default,
            field.is_required(),
            field.json_schema_extra == {"is_rare": True},
        )
        for name, field in KINDS[kind].model_fields.items()
    ]
