from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from django.db.models import Count, Prefetch, Q, QuerySet
from django.utils import timezone

from accounts.models import Licensee
from complaints.models.costs import AgreedPercentage, SharingAgreement
from core.access import Actor
from core.models import Event
from core.selectors import history
from rulebook.shares import Agreement, Method
from stations.models.sites import Tower, Transmitter


def _tenancies() -> QuerySet[Transmitter]:
    """One that was never on the air is private, and anyone could enter one on any tower."""
    return Transmitter.objects.filter(shared_from__lte=timezone.now())


def licensees_on(tower: Tower) -> QuerySet[Licensee]:
    """Those on the air there, now or in the past."""
    return Licensee.objects.filter(pk__in=_tenancies().filter(tower=tower).values("licensee"))


def sees_agreements(actor: Actor, tower: Tower) -> bool:
    """Whether it has a page for the tower's agreements, which lists only its own."""
    return (
        actor.is_admin
        or _tenancies().filter(tower=tower, licensee=actor.licensee_id).exists()
        or visible_agreements(actor).filter(tower=tower).exists()
    )


def shared_towers(actor: Actor) -> QuerySet[Tower]:
    """The actor's towers that have more than one licensee, each with its `licensee_count`."""
    towers = Tower.objects.all()
    if not actor.is_admin:
        ours = _tenancies().filter(licensee=actor.licensee_id)
        towers = towers.filter(pk__in=ours.values("tower"))
    aired = Q(transmitters__shared_from__lte=timezone.now())
    tenants = Count("transmitters__licensee", filter=aired, distinct=True)
    counted = towers.annotate(licensee_count=tenants)
    return counted.filter(licensee_count__gt=1).order_by("name", "id")


def visible_agreements(actor: Actor) -> QuerySet[SharingAgreement]:
    """An agreement is for its parties alone."""
    percentages = AgreedPercentage.objects.select_related("licensee").order_by("licensee")
    agreements = (
        SharingAgreement.objects.select_related("tower")
        .prefetch_related(Prefetch("percentages", percentages))
        .order_by("tower__name", "tower", "-effective_from")
    )
    if actor.is_admin:
        return agreements
    return agreements.filter(parties=actor.licensee_id or 0)


def agreements_topic(tower: Tower) -> str:
    """Kept apart from the tower's own history, which every user can read."""
    return f"tower-agreements:{tower.pk}"


def agreement_events(actor: Actor, tower: Tower) -> list[Event]:
    """The history of the actor's own agreements, those since removed included."""
    events = list(history(actor, agreements_topic(tower)))
    ours = set(visible_agreements(actor).filter(tower=tower).values_list("pk", flat=True))
    ours |= {e.object_id for e in events if actor.licensee_id in e.before.get("parties", ())}
    return [event for event in events if actor.is_admin or event.object_id in ours]


class AgreementHistory:
    """The agreements of some towers, read once and then asked about any day."""

    def __init__(self, tower_ids: Iterable[int]) -> None:
        self._by_tower: dict[int, list[SharingAgreement]] = defaultdict(list)
        rows = SharingAgreement.objects.filter(tower__in=set(tower_ids))
        for row in rows.prefetch_related("percentages").order_by("-effective_from"):
            self._by_tower[row.tower_id].append(row)

    @property
    def has_flux(self) -> bool:
        return any(row.method == Method.FLUX for rows in self._by_tower.values() for row in rows)

    def in_force(self, tower_ids: Iterable[int], day: date) -> dict[int, Agreement]:
        found = {}
        for tower_id in tower_ids:
            rows = self._by_tower.get(tower_id, ())
            if row := next((row for row in rows if row.effective_from <= day), None):
                percentages = {p.licensee_id: p.percent for p in row.percentages.all()}
                found[tower_id] = Agreement(Method(row.method), percentages)
        return found
