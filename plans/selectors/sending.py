"""What approving some plans would send, and what stands in its way."""

import dataclasses
import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.conf import settings
from django.utils.formats import date_format
from django.utils.text import get_text_list

from plans.documents.letters import Letter, Sender, letters_to
from plans.models.notices import NoticeState, Obligation, Recipient
from plans.models.plans import Plan, Status
from plans.selectors.checks import blockers, site_checks
from plans.selectors.clearance import attested_rules
from plans.selectors.license_data import edits_by_others
from plans.selectors.notices import live_recipients
from plans.selectors.progress import nobody_to_notify
from plans.selectors.unknown_areas import undecided_ids
from rulebook.site_checks.rule import Result

PLANS_NAMED = 5
# More go in several batches, or by `send-notices`, so that no request runs for minutes.
MOST_PLANS = 200


@dataclass(frozen=True)
class Refusal:
    plan: Plan
    cause: str
    fields: Sequence[str] = ()

    def __str__(self) -> str:
        return f"{self.plan} {self.cause}."

    @property
    def with_field_names(self) -> str:
        """For those who mend it in a file or through the API."""
        return f"{self} Fill in: {', '.join(self.fields)}." if self.fields else str(self)


@dataclass(frozen=True)
class Dispatch:
    plans: Sequence[Plan]
    letters: list[Letter]
    refusals: list[Refusal]
    warnings: list[str]
    failed_checks: list[str] = dataclasses.field(default_factory=list)
    # What other licensees did to the recipients, to their addresses or to licenses within reach.
    by_others: list[str] = dataclasses.field(default_factory=list)

    @property
    def cautions(self) -> list[str]:
        """All that a page sets apart, for a program or a terminal."""
        return [*self.failed_checks, *self.by_others, *self.warnings]

    @property
    def fingerprint(self) -> str:
        """Changes when anyone changes who would be told, or where."""
        addressed = sorted(
            (each.pk, letter.holder.name, letter.holder.email, letter.holder.postal_address)
            for letter in self.letters
            for each in letter.recipients
        )
        return hashlib.sha256(repr((addressed, self.by_others)).encode()).hexdigest()

    @property
    def version(self) -> int:
        """Versions only rise, so their sum changes whenever any of the plans does."""
        return sum(plan.version for plan in self.plans)


def dispatch_for(plans: Sequence[Plan]) -> Dispatch:
    by_id = {plan.pk: plan for plan in plans}
    recipients = [
        each
        for each in live_recipients().filter(plan__in=by_id)
        if each.state == NoticeState.NOT_SENT or each.has_corrected_address
    ]
    for each in recipients:
        each.plan = by_id[each.plan_id]
    to_send = {(each.plan_id, each.citation) for each in recipients}
    obligations = []
    for obligation in Obligation.objects.filter(plan__in=by_id):
        obligation.plan = by_id[obligation.plan_id]
        is_first = obligation.duty.is_due and obligation.plan.status == Status.DRAFT
        if is_first or (obligation.plan_id, obligation.citation) in to_send:
            obligations.append(obligation)
    letters = letters_to(recipients)
    cancelled = [Refusal(p, "was cancelled") for p in plans if p.status == Status.CANCELLED]
    return Dispatch(
        plans,
        letters,
        refusals=cancelled + missing_parameters(obligations),
        warnings=_plan_warnings(obligations)
        + _removal_warnings(plans)
        + _dropout_warnings(recipients)
        + _letter_warnings(letters),
        failed_checks=_failed_checks(plans),
        by_others=edits_by_others(obligations, recipients),
    )


def _failed_checks(plans: Sequence[Plan]) -> list[str]:
    open_plans = [plan for plan in plans if plan.is_open]
    failed = blockers(open_plans)
    return _once_each((plan, sentence) for plan in open_plans for sentence in failed[plan.pk])


def advisories(plans: Sequence[Plan]) -> list[str]:
    """The site checks that are not clear, but block nothing."""
    sections = site_checks(plans)
    return _once_each(
        (plan, section.describe(check))
        for plan in plans
        for section in sections[plan.pk]
        for check in section.checks
        if check.result is not Result.CLEAR and not section.blocks(check)
    )


def _once_each(findings: Iterable[tuple[Plan, str]]) -> list[str]:
    """Each sentence once, after the plans that it is true of."""
    plans: dict[str, list[Plan]] = {}
    for plan, sentence in findings:
        plans.setdefault(sentence, []).append(plan)
    return [f"{_names(theirs)}: {sentence}" for sentence, theirs in plans.items()]


def missing_parameters(obligations: Sequence[Obligation]) -> list[Refusal]:
    missing: dict[Plan, dict[str, None]] = {}
    for each in obligations:
        for name in each.rule.missing(each.plan.site):
            missing.setdefault(each.plan, {})[name] = None
    return [
        Refusal(plan, f"lacks what a notice must state: its {_labels(names)}", list(names))
        for plan, names in missing.items()
    ]


def label_of(field: str) -> str:
    """A parameter's name in words, without its unit."""
    return str(getattr(Plan._meta.get_field(field), "verbose_name", field)).partition(" (")[0]


def _plan_warnings(obligations: Sequence[Obligation]) -> list[str]:
    plans = list(dict.fromkeys(each.plan for each in obligations))
    attested = attested_rules([plan.pk for plan in plans])
    sentences = _once_each(
        (each.plan, warning)
        for each in obligations
        if each.recipients or each.citation not in attested[each.plan_id]
        for warning in _warnings_for(each)
    )
    if unknown := set().union(*undecided_ids(plans).values()):
        sentences.append(
            f"Licenses whose area is unknown: {len(unknown):,}. "
            "No start is cleared until you decide whether to notify their holders."
        )
    return sentences


def _removal_warnings(plans: Sequence[Plan]) -> list[str]:
    removed = Recipient.objects.filter(plan__in=plans, released_at=None).exclude(removed_reason="")
    return _once_each(
        (each.plan, f"{each} is not notified. {each.why_it_left}")
        for each in removed.select_related("plan", "holder").order_by("id")
    )


def _dropout_warnings(recipients: Sequence[Recipient]) -> list[str]:
    return _once_each(
        (each.plan, f"{each} has dropped out, and is notified unless a manager releases it.")
        for each in recipients
        if each.awaits_release
    )


def _warnings_for(obligation: Obligation) -> list[str]:
    if not obligation.recipients:
        return [f"{nobody_to_notify(obligation)} Approval alone will not clear the start."]
    plan, warnings = obligation.plan, []
    if left_out := obligation.rule.left_out(plan.site):
        warnings.append(f"{obligation.citation} also asks for the {_labels(left_out)}.")
    if obligation.send_by and obligation.send_by < plan.today:
        last_day = date_format(obligation.send_by)
        warnings.append(f"The last day for notice under {obligation.citation} was {last_day}.")
    return warnings


def _letter_warnings(letters: Sequence[Letter]) -> list[str]:
    senders: dict[int, Sender] = {letter.sender.licensee.pk: letter.sender for letter in letters}
    warnings = [
        f"The letterhead of {sender.licensee} has no {get_text_list([*sender.gaps], 'or')}."
        for sender in senders.values()
        if sender.gaps
    ]
    on_paper = {letter.holder for letter in letters if letter.is_on_paper}
    if on_paper:
        names = _names(sorted(on_paper, key=str))
        warnings.append(f"{names}: With no e-mail address, the letter must be printed and posted.")
    if not settings.EMAIL_URL and not all(letter.is_on_paper for letter in letters):
        warnings.append("No mail server is set up, so the messages are held and start no clock.")
    return warnings


def _labels(fields: Iterable[str]) -> str:
    return get_text_list([label_of(name) for name in fields], "and")


def _names(records: Sequence[object]) -> str:
    named = [str(each) for each in records[:PLANS_NAMED]]
    rest = len(records) - PLANS_NAMED
    return ", ".join(named) + (f" and {rest:,} more" if rest > 0 else "")
