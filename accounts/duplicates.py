"""Licensees that may be one company entered twice."""

from accounts.models import Licensee
from accounts.near_misses import NearMisses
from core import questions
from core.merged import survivor_of

MOST_SUGGESTED = 3


def licensees_like(licensee: Licensee) -> dict[Licensee, str]:
    """Each with the reason. A name that was merged away leads to its survivor."""
    like_its_name = NearMisses([licensee.name])
    reasons = {}
    for pk, name, frn in Licensee.objects.values_list("pk", "name", "frn"):
        if frn and frn == licensee.frn:
            reasons[pk] = "the same FCC Registration Number"
        elif like_its_name.find(name):
            reasons[pk] = "nearly the same name"
    found: dict[Licensee, str] = {}
    for other in Licensee.objects.filter(pk__in=reasons.keys() - {licensee.pk}):
        if (survivor := survivor_of(other)) != licensee:
            found.setdefault(survivor, reasons[other.pk])
    return dict(list(found.items())[:MOST_SUGGESTED])


def question_duplicates(licensee: Licensee) -> None:
    for other, reason in licensees_like(licensee).items():
        questions.ask(
            f"“{other}” is already on file, with {reason}. A company that is on file twice "
            "takes two shares of each cost.",
            url=other.get_absolute_url(),
            link=f"Open {other}",
        )
