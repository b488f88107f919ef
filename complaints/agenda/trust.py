"""Today's one line for licensees that owe a remedy and cannot reach the complainant."""

from django.urls import reverse

from complaints.privacy.overview import lacking_details
from core.access import Actor, Role, has_role
from core.agenda import Item, Urgency
from rulebook.phrases import spell_list

_MOST_NAMED = 3


def needs_attention(actor: Actor) -> list[Item]:
    lacking = lacking_details(actor.licensee_id or 0) if has_role(actor, Role.STAFF) else []
    if not lacking:
        return []
    names = spell_list(map(str, lacking))
    if len(lacking) > _MOST_NAMED:
        names = f"{len(lacking):,} licensees"
    has, lacks = ("has", "lacks") if len(lacking) == 1 else ("have", "lack")
    return [
        Item(
            Urgency.WAITING,
            f"{names} {has} a duty in your open cases but {lacks} the complainants' details",
            "Until a manager trusts a licensee, it can reach a complainant only through you.",
            "Decide whom to trust" if has_role(actor, Role.MANAGER) else "See why",
            reverse("trust-list"),
        )
    ]
