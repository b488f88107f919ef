"""The letter of technical advice, for the post."""

from complaints.casefile.paper import day, lines, on_letterhead
from complaints.selectors.work import Work
from complaints.services.work.entries import today_for


def advice_pdf(work: Work) -> bytes:
    case = work.case
    document = on_letterhead(f"Advice on case {case.reference}", case.licensee)
    document.paragraph(day(today_for(case)))
    document.paragraph(lines(case.complainant, case.address))
    document.paragraph(f"Your interference complaint, case {case.reference}", bold=True)
    for paragraph in (
        f"Dear {case.complainant},",
        *work.advice,
        lines("Sincerely,", case.licensee.name),
    ):
        document.paragraph(paragraph)
    return document.render()
