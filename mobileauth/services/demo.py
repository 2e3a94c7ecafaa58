"""The demo's organisation."""

from sqlalchemy import select

from mobileauth import clock
from mobileauth.models import Customer, Division, Role, User
from mobileauth.services import text
from mobileauth.services.work import Work

ORGANISATION = {
    "Example Corp": {
        "North": {
            "admin": Role.site_admin,
            "north.admin": Role.division_admin,
            "north.user": Role.user,
            "north.user2": Role.user,
        },
        "South": {"example.admin": Role.customer_admin, "south.user": Role.user},
    },
    "Other Ltd": {"Main": {"other.admin": Role.customer_admin, "other.user": Role.user}},
}


def generated_password(work: Work) -> str:
    """Made from this installation's key, so that a restart can print it without storing it."""
    digits = work.keys.newest.digest("demo password", "").hex()
    return "-".join(digits[start : start + 5] for start in (0, 5, 10))


def fill(work: Work, password: str) -> None:
    """Create the accounts, unless the database holds anything."""
    work.lock_name("demo")
    if work.db.scalar(select(Customer.id).limit(1)):
        return
    for customer_name, divisions in ORGANISATION.items():
        customer = Customer(name=customer_name, name_key=text.fold(customer_name))
        for division_name, members in divisions.items():
            division = Division(
                customer=customer, name=division_name, name_key=text.fold(division_name)
            )
            work.db.add(division)
            work.db.flush()
            work.db.add_all(
                User(
                    customer_id=customer.id,
                    division_id=division.id,
                    username=username,
                    username_key=username,
                    display_name=username.replace(".", " ").title(),
                    email=f"{username}@example.com",
                    role=role,
                    password_hash=work.hasher.hash(password),
                    created_at=clock.now(),
                )
                for username, role in members.items()
            )
    work.db.flush()


def opens(work: Work, password: str) -> bool:
    """Whether the password is that of the demo's ordinary user."""
    stored = work.db.scalar(select(User.password_hash).where(User.username_key == "north.user"))
    return stored is not None and work.hash_matches(stored, password)
