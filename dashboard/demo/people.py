from dataclasses import dataclass
from datetime import date, timedelta

from django.contrib.auth.hashers import make_password

from accounts.models import Licensee, User
from accounts.services.licensees import add_contact, add_licensee
from core import writes
from core.access import PRODUCT, Role

LOGINS = {
    "manager@alpine.example": "a WCS licensee's manager",
    "staff@alpine.example": "its staff",
    "viewer@alpine.example": "its viewer, who only reads",
    "manager@bayside.example": "a neighbour on the same towers",
    "engineer@dogwood.example": "an FM station's engineer",
    "admin@alpine.example": "the administrator of the install",
}


@dataclass(frozen=True)
class Cast:
    alpine: Licensee
    bayside: Licensee
    cedar: Licensee  # has no account, so it is reached by signed links
    dogwood: Licensee
    elm: Licensee
    manager: User
    staff: User
    neighbour: User
    engineer: User

    def days_ago(self, days: int) -> date:
        return self.alpine.today - timedelta(days=days)


def add_people(password: str) -> Cast:
    alpine = _licensee("Alpine Wireless", "WCS 700MHz", 1, voluntary_policy=True)
    bayside = _licensee("Bayside Broadband", "WCS", 2, voluntary_policy=True)
    cedar = _licensee("Cedar Spectrum", "WCS", 3)
    dogwood = _licensee("Dogwood Radio", "FM", 4)
    elm = _licensee("Elm Street Broadcasting", "FM", 5)
    hashed = make_password(password)

    def user(email: str, name: str, licensee: Licensee, role: Role, is_admin: bool = False) -> User:
        added = User(
            email=email, name=name, licensee=licensee, role=role, is_admin=is_admin, password=hashed
        )
        writes.save(PRODUCT, added, action="user.added", summary=f"Added {name}")
        return added

    manager, staff, viewer, neighbour, engineer, administrator = LOGINS
    user(viewer, "Val Sample", alpine, Role.VIEWER)
    user(administrator, "Alex Sample", alpine, Role.MANAGER, is_admin=True)
    return Cast(
        *(alpine, bayside, cedar, dogwood, elm),
        manager=user(manager, "Morgan Sample", alpine, Role.MANAGER),
        staff=user(staff, "Sam Sample", alpine, Role.STAFF),
        neighbour=user(neighbour, "Blair Sample", bayside, Role.MANAGER),
        engineer=user(engineer, "Devon Sample", dogwood, Role.MANAGER),
    )


def _licensee(name: str, services: str, number: int, *, voluntary_policy: bool = False) -> Licensee:
    phone = f"816-555-01{number}0"
    licensee = add_licensee(
        actor=PRODUCT,
        name=name,
        services=services.split(),
        time_zone="America/Chicago",
        phone=phone,
        postal_address=f"{number}00 Example Avenue\nKansas City, MO 64105",
        voluntary_policy=voluntary_policy,
    )
    add_contact(
        actor=PRODUCT,
        licensee=licensee,
        name="Interference desk",
        email=f"desk@{name.split()[0].lower()}.example",
        phone=phone,
        is_coordinator=True,
    )
    return licensee
