"""Towers, transmitters and power histories, as an actor may see them."""

from django.db.models import (
    BooleanField,
    Exists,
    ExpressionWrapper,
    OuterRef,
    Prefetch,
    Q,
    QuerySet,
)
from django.utils import timezone

from accounts.models import Licensee
from core.access import Actor
from core.days import today_by_column
from core.text import name_key
from stations.access import insider, seen_by
from stations.models.sites import PowerChange, Tower, Transmitter


def towers(actor: Actor) -> QuerySet[Tower]:
    return towers_ever(actor).filter(merged_into=None)


def towers_ever(actor: Actor) -> QuerySet[Tower]:
    """With those that were merged into others."""
    return _unless_withdrawn(transmitters(actor)).order_by("name_key", "id")


def public_towers() -> QuerySet[Tower]:
    """Those that every user sees. No other may be found by its name or its place."""
    return _unless_withdrawn(Transmitter.objects.filter(shared_from__lte=timezone.now()))


def _unless_withdrawn(seen: QuerySet[Transmitter]) -> QuerySet[Tower]:
    return Tower.objects.filter(Q(is_withdrawn=False) | Exists(seen.filter(tower=OuterRef("pk"))))


def transmitters(actor: Actor) -> QuerySet[Transmitter]:
    """All that have been on the air, and the actor's own that have not."""
    rows = Transmitter.objects.filter(seen_by(actor)).select_related("licensee", "tower")
    return rows.order_by("name_key", "id")


def power_changes(actor: Actor) -> QuerySet[PowerChange]:
    """A change that is yet to come is a plan, and so is private."""
    today = today_by_column("transmitter__tower__time_zone")
    past = Q(effective_date=None) | Q(effective_date__lte=today)
    shared = past & Q(transmitter__shared_from__lte=timezone.now())
    own = insider(actor, "transmitter__licensee")
    return PowerChange.objects.filter(shared | own).annotate(
        is_insider=ExpressionWrapper(own, BooleanField())
    )


def with_history(actor: Actor, rows: QuerySet[Transmitter]) -> QuerySet[Transmitter]:
    return rows.prefetch_related(Prefetch("power_changes", power_changes(actor)))


def find_transmitter(licensee: Licensee | int, name: str) -> Transmitter | None:
    """After a move, the name means the transmitter at the new place."""
    return Transmitter.objects.filter(licensee=licensee, name_key=name_key(name)).first()
