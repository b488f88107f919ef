"""Facts of a case that are accepted, but look like a slip or have no effect."""

from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal

from complaints.models.cases import Complaint
from core import questions, unlikely
from core.templatetags.figures import money
from rulebook.phrases import spell_date
from stations.unlikely import earliest_year

_DATES = ("received_date", "installed_date", "closed_date")
UNUSUAL_COST = Decimal(10_000)


def question_facts(case: Complaint, names: Collection[str]) -> None:
    """`names` are the facts that were given or changed."""
    questions.ask_each(unlikely_dates(case, names))
    for warning in ignored_facts(case, names):
        questions.warn(warning)


def unlikely_dates(case: Complaint, names: Collection[str] = _DATES) -> Iterator[str]:
    if "received_date" in names:
        earliest = earliest_year(case.law.service)
        yield from unlikely.year("The day of receipt", case.received_date, earliest=earliest)
    if "installed_date" in names:
        yield from unlikely.year("The day of installation", case.installed_date)
    if "closed_date" in names:
        yield from unlikely.year("The day of closing", case.closed_date)


def ignored_facts(case: Complaint, names: Collection[str]) -> Iterator[str]:
    def is_at_issue(name: str) -> bool:
        return bool(getattr(case, name)) and (name in names or "rule" in names)

    if is_at_issue("exclusion") and case.exclusion not in case.law.exclusions:
        yield f"{case.rule} has no exclusion “{case.exclusion}”, so it has no effect."
    if is_at_issue("installed_date") and "installed_on" not in case.law.questions:
        yield f"{case.rule} does not ask for installed_date, so it has no effect."
    if is_at_issue("uncertainty_m") and case.latitude is None:
        yield "The case has no position, so uncertainty_m has no effect."


def question_money_date(what: str, day: date, received: date | None) -> None:
    """Money may be spent a little before the complaint that it belongs to, but hardly years."""
    if received and (received - day).days > 366:
        questions.ask(
            f"{what}, {spell_date(day)}, is more than a year before the complaint of "
            f"{spell_date(received)}. Check its year."
        )


def question_cost(amount: Decimal) -> None:
    if amount >= UNUSUAL_COST:
        questions.ask(f"{money(amount)} is unusually much for a remedy. Check its decimal point.")
