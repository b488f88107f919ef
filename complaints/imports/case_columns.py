from collections.abc import Callable

from accounts.models import Licensee
from complaints.assessing import rules_for
from complaints.validation import EXCLUSIONS
from core.access import Actor
from core.tables import Column, cells
from rulebook.registry import COMPLAINT_RULES, DEFAULT_RULE


def _is_asked(question: str) -> Callable[[Actor], bool]:
    def offered(actor: Actor) -> bool:
        licensee = Licensee.objects.filter(pk=actor.licensee_id or 0).first()
        return not licensee or any(question in rule.questions for rule in rules_for(licensee))

    return offered


_RULE_NAMES = {
    name: rule.citation
    for rule in COMPLAINT_RULES.values()
    for name in (rule.service, f"47 CFR {rule.citation}")
}

COLUMNS = (
    Column(
        "reference",
        cells.Text(60),
        help="Your own case number. A later import finds the case by it.",
        example="C-001",
    ),
    Column(
        "licensee",
        cells.Text(200),
        required=True,
        help="Who received the complaint.",
        example="Alpine Wireless",
    ),
    Column("received_date", cells.Date(), required=True, example="1999-07-01"),
    Column("complainant", cells.Text(200), required=True, example="Household 1"),
    Column("email", cells.Email(), example="household1@example.org"),
    Column("phone", cells.Text(40)),
    Column("address", cells.Text(300)),
    Column("latitude", cells.Latitude(), help="Of the receiver.", example="39.102834"),
    Column("longitude", cells.Longitude(), example="-94.596924"),
    Column(
        "uncertainty_m",
        cells.Number("m", minimum=0, maximum=10_000),
        aliases=("uncertainty", "accuracy"),
        help="How far off the position may be.",
    ),
    Column(
        "rule",
        cells.Choice(COMPLAINT_RULES, _RULE_NAMES),
        help=f"{DEFAULT_RULE.citation} if blank.",
    ),
    Column(
        "installed_date",
        cells.Date(),
        help="When the downconverter was installed.",
        example="1997-05-01",
        offered=_is_asked("installed_on"),
    ),
    Column(
        "exclusion",
        cells.Choice(EXCLUSIONS.items()),
        help="Blank if none applies.",
        offered=_is_asked("exclusion"),
    ),
    Column("offending_transmitter", cells.Text(200), help="If the source was identified."),
    Column(
        "offending_licensee",
        cells.Text(200),
        help="Needed only where two licensees have a transmitter of that name.",
    ),
    Column("remedy_cost", cells.Money(), help="Paid by the licensee that received the complaint."),
    Column("description", cells.Text(20_000, multiline=True)),
    Column("closed_date", cells.Date(), help="Blank if the case is still open."),
)
