"""What approving some plans would send, and what stands in its way."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.conf import settings
from django.utils.formats import date_format
from django.utils.text import get_text_list

from core.days import earliest_today
from plans.documents.letters import Letter, Sender, letters_to
from plans.models.notices import NoticeState, Obligation
from plans.models.plans import Plan, Status
from plans.selectors.notices import live_recipients
from plans.selectors.progress import nobody_to_notify
from stations.selectors.areas import unknown_areas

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
        warnings=_plan_warnings(obligations) + _letter_warnings(letters),
    )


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
    """Each warning once, after the plans that it is true of."""
    warnings: dict[str, list[Plan]] = {}
    for each in obligations:
        for warning in _warnings_for(each):
            warnings.setdefault(warning, []).append(each.plan)
    sentences = [f"{_names(plans)}: {warning}" for warning, plans in warnings.items()]
    by_area = any(each.rule.reach_m(each.plan.site) is not None for each in obligations)
    if by_area and (unknown := unknown_areas(on=earliest_today()).count()):
        sentences.append(
            f"Licences whose area is unknown: {unknown:,}. "
            "Their holders are notified only if you add them to a plan."
        )
    return sentences


def _warnings_for(obligation: Obligation) -> list[str]:
    if not obligation.recipients:
        return [nobody_to_notify(obligation)]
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
