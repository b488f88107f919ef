"""Towers that may be one structure entered twice."""

from collections.abc import Iterable, Iterator

from accounts.near_misses import NearMisses
from core import questions
from core.merged import survivor_of
from rulebook.phrases import spell_distance
from stations.boxes import around
from stations.models.sites import SAME_TOWER_M, Tower
from stations.selectors.sites import public_towers
from stations.tower_finder import SAME_POSITION_M, metres_from

MOST_SUGGESTED = 3
CONSEQUENCE = "Licensees on one tower share costs, so a tower on file twice splits them wrongly."


def likenesses(tower: Tower, others: Iterable[Tower]) -> Iterator[tuple[Tower, str]]:
    """Those of the others that may be this tower, nearest first, each with the reason."""
    unregistered = (one for one in others if not (tower.asr_number and one.asr_number))
    by_distance = [(metres_from(one, tower.position), one) for one in unregistered]
    for metres, other in sorted(by_distance, key=lambda pair: pair[0]):
        away = f"{spell_distance(metres)} away"
        if metres <= SAME_POSITION_M:
            yield other, away if metres >= 1 else "on the same spot"
        elif metres <= SAME_TOWER_M and _names_are_alike(tower, other):
            yield other, f"{away}, with nearly the same name"


def towers_like(tower: Tower) -> dict[Tower, str]:
    """A name that was merged away leads to its survivor."""
    nearby = public_towers().filter(around(*tower.position, SAME_TOWER_M)).exclude(pk=tower.pk)
    found: dict[Tower, str] = {}
    for other, reason in likenesses(tower, nearby.order_by("id")):
        if (survivor := survivor_of(other)) != tower:
            found.setdefault(survivor, reason)
    return dict(list(found.items())[:MOST_SUGGESTED])


def question_duplicates(tower: Tower) -> None:
    for other, reason in towers_like(tower).items():
        questions.ask(
            f"The tower “{other}” is already on file, {reason}. {CONSEQUENCE}",
            url=other.get_absolute_url(),
            link=f"Open {other}",
        )


def _names_are_alike(one: Tower, other: Tower) -> bool:
    """A name may also hold the other's registration number, as "Mill Hill (1003456)" does."""
    pairs = ((one, other), (other, one))
    if any(a.asr_number and a.asr_number in b.name for a, b in pairs):
        return True
    stems = [each.name.casefold().removesuffix(" tower").removesuffix(" site") for each, _ in pairs]
    return bool(NearMisses(stems[:1]).find(stems[1]))
