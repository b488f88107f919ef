"""Gathers the facts of some plans for `rulebook.notices.clearance`, in a fixed number of queries.

A clearance is worked out when it is read, so no stored copy can lag behind the evidence.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from django.db.models import Exists, OuterRef, Q, QuerySet

from core.access import Actor
from core.models import Event
from notifications.inbox.classify import VERSION
from notifications.inbox.filing import NOT_HARMLESS
from notifications.models import Incoming
from plans.models.decisions import AttestedPlan
from plans.models.notices import Concern, Notice, NoticeSite, Obligation
from plans.models.plans import OPEN, Plan, Status
from plans.selectors.answers import unread_answers
from plans.selectors.checks import failed_checks
from plans.selectors.notices import misdirected
from plans.selectors.plans import visible_plans
from plans.selectors.unknown_areas import undecided_ids
from rulebook.notices.clearance import Clearance, EarlyStart, Facts, clear
from rulebook.notices.facts import Timing

_NOT_OPEN = Clearance(None)


def clearance_of(plan: Plan) -> Clearance:
    return clearances([plan])[plan.pk]


def clearances(plans: Iterable[Plan]) -> dict[int, Clearance]:
    """By the plan's id. One that is on the air or cancelled has no date, and waits for nothing."""
    plans = list(plans)
    found = dict.fromkeys((plan.pk for plan in plans), _NOT_OPEN)
    if open_plans := [plan for plan in plans if plan.is_open]:
        found |= {pk: clear(facts) for pk, facts in facts_by_plan(open_plans).items()}
    return found


def facts_by_plan(plans: Sequence[Plan]) -> dict[int, Facts]:
    ids = [plan.pk for plan in plans]
    # In this order, a bounce that is applied meanwhile is seen by one of the two.
    lagging, obligations = _lagging(plans), defaultdict(list)
    for obligation in Obligation.objects.filter(plan__in=ids):
        obligations[obligation.plan_id].append(obligation)
    attested, checks = attested_rules(ids), failed_checks(plans)
    undecided, answers = undecided_ids(plans), _unread(ids)
    early = _early_starts(plans)
    return {
        plan.pk: replace(
            notice_facts(plan, obligations[plan.pk], attested[plan.pk]),
            failed_checks=checks[plan.pk].lasting,
            lapsing_checks=checks[plan.pk].lapsing,
            undecided_licenses=len(undecided.get(plan.pk, ())),
            unread_answers=answers[plan.pk],
            early_starts=early[plan.transmitter_id],
            is_out_of_date=plan.pk in lagging or plan.refreshed_on is None,
        )
        for plan in plans
    }


def notice_facts(
    plan: Plan, obligations: Sequence[Obligation], attested: Collection[str] = ()
) -> Facts:
    return Facts(
        entered_on=min(plan.day_of(plan.entered_at), plan.start_on),
        approved_on=plan.day_of(plan.approved_at) if plan.approved_at else None,
        services=[replace(o.service, is_attested=o.citation in attested) for o in obligations],
    )


def attested_rules(plan_ids: Collection[int]) -> dict[int, set[str]]:
    """For each plan, the rules under which a manager says that there is nobody to notify."""
    standing = AttestedPlan.objects.filter(plan__in=plan_ids, ended_at=None)
    of_nobody = standing.filter(attestation__is_about_areas=False)
    rules = defaultdict(set)
    for plan_id, citation in of_nobody.values_list("plan", "attestation__citation"):
        rules[plan_id].add(citation)
    return rules


def lacking_recipients(plans: QuerySet[Plan]) -> QuerySet[Plan]:
    """Open plans with a rule that has nobody on file to notify, and no attestation."""
    attested = AttestedPlan.objects.filter(
        plan=OuterRef("plan"),
        ended_at=None,
        attestation__is_about_areas=False,
        attestation__citation=OuterRef("citation"),
    )
    empty = Obligation.objects.filter(plan=OuterRef("pk"), recipients=0)
    lacking = empty.exclude(timing=Timing.NONE).exclude(Exists(attested))
    return plans.filter(Exists(lacking), status__in=OPEN)


def visible_attestations(actor: Actor) -> QuerySet[AttestedPlan]:
    attested = AttestedPlan.objects.filter(plan__in=visible_plans(actor))
    return attested.select_related("attestation", "plan")


def _unread(plan_ids: Collection[int]) -> dict[int, list[str]]:
    sites = NoticeSite.objects.filter(plan__in=plan_ids)
    notices = Notice.objects.filter(pk__in=sites.values("notice"))
    # As dictionary keys, so that three replies to one notice make one sentence.
    by_notice: dict[int, dict[str, None]] = defaultdict(dict)
    for answer in unread_answers(notices):
        by_notice[answer.notice.pk][f"{answer.title}."] = None
    for concern in Concern.objects.filter(notice__in=notices, outcome="").select_related("notice"):
        sentence = f"A concern about notice {concern.notice} has no answer on record."
        by_notice[concern.notice_id][sentence] = None
    for notice in misdirected(notices):
        by_notice[notice.pk][notice.misdirection] = None
    sentences: dict[int, list[str]] = defaultdict(list)
    for plan_id, notice_id in sites.filter(notice__in=by_notice).values_list("plan", "notice"):
        sentences[plan_id] += by_notice[notice_id]
    return sentences


def _early_starts(plans: Sequence[Plan]) -> dict[int | None, list[EarlyStart]]:
    """By transmitter."""
    on_air = Plan.objects.filter(
        status=Status.ON_AIR, transmitter__in={plan.transmitter_id for plan in plans} - {None}
    )
    starts = defaultdict(list)
    for each in on_air.exclude(flag=""):
        settled_from = each.earliest_start if each.flag_reviewed else None
        starts[each.transmitter_id].append(EarlyStart(each.name, settled_from))
    return starts


def _lagging(plans: Sequence[Plan]) -> set[int]:
    """Plans whose stored dates have yet to follow bad news: its handler is due, or has failed."""
    bounced = Q(action="message.bounced", topic__startswith="notice:")
    stuck = ~Q(failure="") & (
        Q(action__in=("areas.changed", "rule.ended")) | Q(topic__startswith="transmitter:")
    )
    topics = set(
        Event.objects.filter(bounced | stuck, pending=True).values_list("topic", flat=True)
    )
    ids_of = defaultdict(set)
    for topic in topics:
        kind, _, pk = topic.partition(":")
        if kind not in ("notice", "transmitter"):
            return {plan.pk for plan in plans}
        ids_of[kind].add(int(pk))
    # Mail that an older classifier called harmless may yet turn out to be a bounce.
    unsorted = Incoming.objects.filter(classifier_version__lt=VERSION, erased=False)
    doubted = unsorted.exclude(kind__in=NOT_HARMLESS).filter(message=OuterRef("notice__message"))
    sites = NoticeSite.objects.filter(plan__in=[plan.pk for plan in plans])
    behind = sites.filter(Q(notice__in=ids_of["notice"]) | Exists(doubted))
    notified = behind.values_list("plan", flat=True)
    return {*notified, *(p.pk for p in plans if p.transmitter_id in ids_of["transmitter"])}
