"""The part of a case file that says what was determined, and from which figures."""

from complaints.casefile.paper import day, lines, moment
from complaints.casefile.sketch import draw_map
from complaints.models.cases import Complaint, Determination, Duty
from complaints.selectors.cases import determinations_of
from core.pdf import Document
from core.templatetags.figures import distance, position
from rulebook.findings import Finding
from rulebook.registry import COMPLAINT_RULES


def write_determinations(document: Document, case: Complaint) -> None:
    latest, *earlier = determinations_of(case)
    rule, finding = case.law, latest.found
    document.heading("Determination")
    _write(document, latest)
    if finding.candidates:
        draw_map(document, finding, rule.receiver_name)
        unplaced = finding.circumstances.latitude is None
        document.note(
            f"Each outline is a {rule.contour_name} at the power in force on "
            f"{day(case.received_date)}."
            + (f" The {rule.receiver_name}'s position is not on file." if unplaced else "")
        )
    if earlier:
        document.heading("Earlier determinations")
    for determination in earlier:
        document.heading(f"Made {moment(determination.made_at)}", level=2)
        _write(document, determination)


def _write(document: Document, determination: Determination) -> None:
    finding = determination.found
    facts = finding.circumstances
    document.paragraph(determination.headline, bold=True)
    document.facts(
        [
            ("Outcome", determination.get_outcome_display()),
            *((Duty(duty).label, name) for _, name, duty in determination.duties),
            ("Overruled by", determination.overruled_by),
            ("The rule alone says", finding.headline if determination.overruled_by else ""),
            ("Made", moment(determination.made_at)),
            ("Because", determination.cause),
            ("Rule and edition", f"47 CFR {finding.rule}, {finding.edition}"),
            ("Position used", position(facts.latitude, facts.longitude) if facts.latitude else ""),
            ("Still missing", ", ".join(fact.label for fact in finding.missing)),
        ]
    )
    document.table(
        ("Condition", "Result", "Why"),
        ((lines(c.citation, c.label), c.state.label, c.sentence) for c in finding.checklist),
        widths=(3.2, 1.2, 6),
    )
    if finding.candidates:
        _write_candidates(document, finding)
    if finding.notes:
        document.bullets(finding.notes)


def _write_candidates(document: Document, finding: Finding) -> None:
    power = COMPLAINT_RULES[finding.rule].power_label
    document.table(
        ("Transmitter", "Tower", power, "Distance", "Contour", "Latest window", "Conditions"),
        (
            (
                lines(c.name + (" (offender)" if c.is_offender else ""), c.licensee_name),
                c.tower_name,
                c.power if c.on_air else "Off the air",
                distance(c.distance_m) or "Not known",
                distance(c.radius_m) if c.on_air else "",
                f"{day(c.windows[-1].opens)} to\n{day(c.windows[-1].closes)}"
                if c.windows
                else "Not known",
                c.state.label,
            )
            for c in finding.candidates
        ),
        widths=(3, 2, 1.7, 1.6, 1.5, 2.2, 1.8),
        right=(2, 3, 4),
    )
