"""Trust as a condition in a query, for lists that must leave rows out before they are paged."""

from collections import defaultdict
from typing import TypeVar

from django.db.models import Exists, Model, OuterRef, Q, QuerySet

from complaints.models.cases import Complaint, Party
from complaints.models.trust import Trust
from complaints.selectors.trust import receivers_that_trust
from core import search
from core.access import Actor

M = TypeVar("M", bound=Model)
# In the middle of a number's word, a match would still turn on the words that are withheld.
_WORD_START = r"(^|[ -/:-@_])"


def trusted_parts(licensee_id: int | None) -> QuerySet[Party]:
    """Its parts in the cases whose details it has: those that `hidden_among` leaves."""
    parts = Party.objects.filter(licensee=licensee_id or 0, disclosed=True)
    return parts.filter(is_trusted(licensee_id, parts))


def is_trusted(licensee_id: int | None, parts: QuerySet[Party]) -> Q:
    """The condition on these parts, which are all that licensee's."""
    if not licensee_id:  # as for the API's schema, which is read without a database
        return Q(pk=0)
    said = dict(Trust.objects.filter(licensee=licensee_id).values_list("receiver", "granted"))
    stored = parts.exclude(grounds="").order_by().values_list("grounds", flat=True).distinct()
    doubted, vouched = [""], defaultdict(list)
    for grounds, receivers in receivers_that_trust(licensee_id, list(stored)).items():
        if receivers is not None:
            doubted.append(grounds)
            for receiver_id in receivers:
                vouched[receiver_id].append(grounds)
    implied = ~Q(grounds__in=doubted)
    for receiver_id, listed in vouched.items():
        implied |= Q(complaint__licensee=receiver_id, grounds__in=listed)
    granted = [licensee_id, *(pk for pk, is_granted in said.items() if is_granted)]
    unsaid = ~Q(complaint__licensee__in=list(said))
    return Q(complaint__licensee__in=granted) | (unsaid & implied)


def _has_details(actor: Actor, case: str) -> Exists:
    return Exists(trusted_parts(actor.licensee_id).filter(complaint=OuterRef(case)))


def on_trusted_cases(actor: Actor, rows: QuerySet[M], case: str = "complaint") -> QuerySet[M]:
    """Those of the rows whose case, in that field, the actor has the details of."""
    return rows if actor.is_admin else rows.filter(_has_details(actor, case))


def own_or_trusted(actor: Actor, rows: QuerySet[M]) -> QuerySet[M]:
    if actor.is_admin:
        return rows
    return rows.filter(Q(licensee=actor.licensee_id or 0) | _has_details(actor, "complaint"))


def matching_cases(actor: Actor, cases: QuerySet[Complaint], query: str) -> QuerySet[Complaint]:
    """A case whose details are withheld is found only by its number."""
    found = search.matching(cases, query)
    if actor.is_admin:
        return found
    by_number = Q(*(Q(reference__iregex=_WORD_START + word) for word in search.words(query)))
    ours = Q(licensee=actor.licensee_id or 0)
    return found.filter(ours | _has_details(actor, "pk") | by_number)
