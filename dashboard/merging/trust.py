"""A merge never widens trust. Where it would, that ends, and the receiver can give it again."""

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Q

from accounts.models import Licensee
from complaints.models.cases import Complaint, Party
from complaints.models.trust import Trust
from complaints.selectors.trust import Claim, rule_on, rulings_among
from complaints.services.trust import decide_trust
from core import audit, writes
from core.access import Actor, Agent, Role, has_role
from core.chunks import chunks
from dashboard.merging.report import BATCH_SIZE, Report

# The ids of a receiver and of a licensee that it may trust.
Pair = tuple[int, int]


class TrustWatch:
    """Notes who is denied which cases before a merge, and keeps it so afterwards."""

    def __init__(self, case_ids: Collection[int]) -> None:
        self._case_ids = sorted(case_ids)
        self._denied = {seat for seat, (_, trusted) in self._seats().items() if not trusted}

    def hold_through(
        self,
        redetermine: Callable[[Actor], None],
        actor: Actor,
        report: Report,
        survivors: dict[int, int] | None = None,
    ) -> None:
        """It is rehearsed first, since its letters must be written with the trust already ended."""
        if denied := {(case, (survivors or {}).get(pk, pk)) for case, pk in self._denied}:
            with transaction.atomic():
                redetermine(actor)
                seats = self._seats()
                transaction.set_rollback(True)
            widened = {
                (receiver_id, seat[1])
                for seat, (receiver_id, trusted) in seats.items()
                if trusted and seat in denied and receiver_id != seat[1]
            }
            for pair in sorted(widened):
                _say(actor, report, pair, granted=False)
        redetermine(actor)

    def _seats(self) -> dict[tuple[int, int], tuple[int, bool]]:
        """By case and licensee: the receiver, and whether it is trusted."""
        columns = ("complaint", "complaint__licensee", "licensee", "grounds")
        claims: dict[tuple[int, int], Claim] = {}
        for batch in chunks(self._case_ids, BATCH_SIZE):
            seats = Party.objects.filter(complaint__in=batch).values_list(*columns)
            claims |= {(pk, claim[1]): Claim(*claim) for pk, *claim in seats}
        rulings = rule_on(set(claims.values()))
        return {seat: (one.receiver_id, rulings[one].trusted) for seat, one in claims.items()}


@dataclass
class _Record:
    """How far one receiver has trusted one licensee."""

    word: bool | None = None
    gets_some: bool = False
    is_denied_some: bool = False


def join_trusts(actor: Actor, report: Report, merged: Licensee, into: Licensee) -> None:
    """Call it before users, cases and parts move. The stricter of the two records holds."""
    both = (merged.pk, into.pk)
    records = _records(both)
    outsiders = {pk for pair in records for pk in pair} - set(both)
    has_users = {one.pk: one.users.exists() for one in (merged, into)}
    is_a_shell = not has_users[into.pk] and not Complaint.objects.filter(licensee=into).exists()
    words: dict[Pair, bool | None] = {}
    for other in sorted(outsiders):
        old, kept = records[other, merged.pk], records[other, into.pk]
        words[other, into.pk] = _as_trusted((old, has_users[merged.pk]), (kept, has_users[into.pk]))
        old, kept = records[merged.pk, other], records[into.pk, other]
        words[into.pk, other] = _as_receiver(old, kept, is_a_shell)
    for trust in Trust.objects.filter(Q(receiver=merged) | Q(licensee=merged)).order_by("id"):
        _forget(actor, trust)
    for pair, word in words.items():
        was_refused = any(records[each].word is False for each in _before(pair, merged, into))
        if word is not None:
            _say(actor, None if was_refused and not records[pair].gets_some else report, pair, word)
        elif records[pair].word:
            trust = Trust.objects.get(receiver=pair[0], licensee=pair[1])
            report.notes.append(
                f"{trust.receiver} had given its trust to only one of the two, so that lapses. "
                "It can give it again."
            )
            _forget(actor, trust)


def _before(pair: Pair, merged: Licensee, into: Licensee) -> tuple[Pair, Pair]:
    receiver, licensee = (merged.pk if pk == into.pk else pk for pk in pair)
    return pair, (receiver, licensee)


def _records(both: tuple[int, int]) -> dict[Pair, _Record]:
    records: dict[Pair, _Record] = defaultdict(_Record)
    for trust in Trust.objects.filter(Q(receiver__in=both) | Q(licensee__in=both)):
        pair = trust.receiver_id, trust.licensee_id
        records[pair] = _Record(trust.granted, trust.granted, not trust.granted)
    seats = Party.objects.filter(Q(complaint__licensee__in=both) | Q(licensee__in=both))
    for claim, ruling in rulings_among(seats).items():
        record = records[claim.receiver_id, claim.licensee_id]
        record.gets_some |= ruling.trusted
        record.is_denied_some |= not ruling.trusted
    return records


def _as_trusted(*sides: tuple[_Record, bool]) -> bool | None:
    """Each side comes with whether it has users, who would read all that the other may."""
    for (one, _), (other, has_users) in (sides, sides[::-1]):
        is_a_stranger = has_users and not other.gets_some
        if one.word is False or (one.gets_some and (other.is_denied_some or is_a_stranger)):
            return False
    needs_no_more = all(record.word or not has_users for record, has_users in sides)
    return True if needs_no_more and any(record.word for record, _ in sides) else None


def _as_receiver(old: _Record, kept: _Record, survivor_is_a_shell: bool) -> bool | None:
    for one, other in ((old, kept), (kept, old)):
        if one.word is False or (one.word and other.is_denied_some):
            return False
    return True if kept.word or (old.word and survivor_is_a_shell) else None


def _say(actor: Actor, report: Report | None, pair: Pair, granted: bool) -> None:
    if Trust.objects.filter(receiver=pair[0], licensee=pair[1], granted=granted).exists():
        return
    receiver, licensee = (Licensee.objects.get(pk=pk) for pk in pair)
    # Staff who merge their own towers have no say in a receiver's trust, so the merge signs.
    the_merge = Agent(f"a merge by {actor}", is_admin=True)
    trust = decide_trust(actor=the_merge, receiver=receiver, licensee=licensee, granted=granted)
    if report and not granted and has_role(actor, Role.VIEWER, pair[0]):
        report.notes.append(
            f"{trust.licensee} gets no personal details from {trust.receiver} until that licensee "
            "trusts it, since the merge would otherwise show it more than before."
        )


def _forget(actor: Actor, trust: Trust) -> None:
    writes.delete(
        actor,
        trust,
        action="trust.merged",
        summary=f"A merge replaced what was said about trusting {trust.licensee}",
        topic=audit.topic_of(trust.receiver),
        private_to=trust.receiver_id,
    )
