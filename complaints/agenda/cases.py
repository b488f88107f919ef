"""Today's lines for cases that wait on a fact or a decision."""

from collections.abc import Callable
from dataclasses import dataclass

from django.db.models import Count, Max, Min
from django.urls import reverse

from complaints.models.cases import Complaint, Determination, Party
from complaints.selectors.cases import needing
from complaints.selectors.splits import determinations_in_force
from core.access import Actor, Role, has_role
from core.agenda import FEW, Item, Urgency, first_few
from core.paging import COUNT_LIMIT
from rulebook.findings import Missing
from rulebook.phrases import spell_list
from stations.models.sites import PowerChange


@dataclass(frozen=True)
class _Alike:
    """Cases that one act would cure."""

    first_id: int
    count: int = 1
    cause: str = ""
    licensee_id: int = 0


def needs_attention(actor: Actor) -> list[Item]:
    return [
        *_lines(actor, _undisclosed(actor), _to_disclose, "disclosure", "wait to be disclosed"),
        *_lines(actor, _flagged(actor), _to_review, "review", "need a review"),
        *_lines(actor, _lacking_facts(actor), _to_complete, "facts", "are missing facts"),
    ]


def _to_disclose(actor: Actor, case: Complaint, alike: _Alike) -> Item:
    if alike.count == 1:
        title = f"{case}: another licensee now has a part, and has not been told"
        action = _link(actor, "complaint-disclose", case, Role.STAFF, "Disclose")
        return Item(Urgency.NOW, title, case.determination.headline, *action)
    title = f"{alike.cause} now has a part in {alike.count:,} cases, and has not been told"
    detail = "A change of records brought it in. Check that the change is right."
    action = "Disclose all", reverse("complaint-disclose-all", args=[case.pk, alike.licensee_id])
    if not has_role(actor, Role.STAFF):
        action = "See them", _list_of("disclosure")
    return Item(Urgency.NOW, title, detail, *action)


def _to_review(actor: Actor, case: Complaint, alike: _Alike) -> Item:
    if alike.count == 1:
        title = f"{case}: its determination needs a review"
        action = _link(actor, "complaint-review", case, Role.MANAGER, "Review")
    else:
        title = f"{alike.count:,} determinations need a review"
        action = "Review them together", reverse("complaint-review-all", args=[case.pk])
        if not has_role(actor, Role.MANAGER):
            action = "See them", _list_of("review")
    return Item(Urgency.WAITING, title, case.review_cause, *action)


def _to_complete(actor: Actor, case: Complaint, alike: _Alike) -> Item:
    if alike.count > 1:
        title = f"{alike.count:,} cases need a transmitter's on-air date"
        detail = "One date decides all the cases that wait for it."
        url = f"{reverse('transmitter-list')}?state=undated"
        return Item(Urgency.WAITING, title, detail, "See the undated transmitters", url)
    missing = case.determination.found.missing
    action = _link(actor, "complaint-edit", case, Role.STAFF, "Add the facts")
    if Missing.ON_AIR_DATE in missing:
        action = "Open the case", case.get_absolute_url()
    title = f"{case}: needs {spell_list(fact.label for fact in missing)}"
    return Item(Urgency.WAITING, title, case.complainant, *action)


def _link(actor: Actor, route: str, case: Complaint, role: Role, action: str) -> tuple[str, str]:
    if has_role(actor, role):
        return action, reverse(route, args=[case.pk])
    return "Open the case", case.get_absolute_url()


def _undisclosed(actor: Actor) -> list[_Alike]:
    cases = needing(actor, "disclosure", Complaint.objects.all())
    waiting = Party.objects.filter(disclosed=False, complaint__in=cases)
    rows = waiting.values_list("licensee__name", "licensee", "complaint__licensee")
    counted = rows.annotate(first=Min("complaint"), count=Count("id")).order_by("first", "licensee")
    alike = [_Alike(first, count, name, pk) for name, pk, _, first, count in counted]
    # A case's own line and page speak of all the licensees that wait for it.
    return list({one.first_id if one.count == 1 else one: one for one in alike}.values())


def _flagged(actor: Actor) -> list[_Alike]:
    rows = needing(actor, "review", Complaint.objects.all()).values_list("review_cause", "licensee")
    counted = rows.annotate(first=Min("id"), count=Count("id")).order_by("first")
    return [_Alike(first, count, cause) for cause, _, first, count in counted]


def _lacking_facts(actor: Actor) -> list[_Alike]:
    """Only an on-air date is one fact for many cases. Any other must be asked of a complainant."""
    cases = needing(actor, "facts", Complaint.objects.all()).order_by("received_date")
    ids = cases.values_list("id", flat=True)
    first = [_Alike(pk) for pk in ids[FEW]]
    if len(first) < 2 or not PowerChange.objects.filter(effective_date=None).exists():
        return first
    if ids.order_by()[: COUNT_LIMIT + 1].count() > COUNT_LIMIT:
        return first
    made = Determination.objects.filter(complaint__in=ids).values("complaint")
    wait_for_a_date = Determination.objects.filter(
        pk__in=made.annotate(last=Max("id")).values("last"),
        finding__missing__0=Missing.ON_AIR_DATE.value,
        finding__missing__1__isnull=True,
    ).values("complaint")
    undated = ids.filter(pk__in=wait_for_a_date)
    if not (count := undated.count()):
        return first
    return [_Alike(undated[0], count), *map(_Alike, ids.exclude(pk__in=wait_for_a_date)[FEW])]


def _lines(
    actor: Actor,
    waiting: list[_Alike],
    line: Callable[[Actor, Complaint, _Alike], Item],
    need: str,
    what: str,
) -> list[Item]:
    cases = Complaint.objects.in_bulk([one.first_id for one in waiting[FEW]])
    for pk, determination in determinations_in_force(list(cases)).items():
        cases[pk].determination = determination
    return first_few(
        waiting,
        lambda alike: line(actor, cases[alike.first_id], alike),
        more=f"More cases {what}",
        more_url=_list_of(need),
        among=needing(actor, need, Complaint.objects.all()),
    )


def _list_of(need: str) -> str:
    return f"{reverse('complaint-list')}?needs={need}"
