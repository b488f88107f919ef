"""A case's documents as downloads, for pages and the API alike."""

from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404

from complaints.casefile.advice import advice_pdf
from complaints.casefile.archive import case_file_zip
from complaints.casefile.paper import file_name
from complaints.casefile.report import case_file_pdf
from complaints.models.cases import Complaint
from complaints.privacy.veil import Veil
from complaints.privacy.wording import why_withheld
from complaints.selectors.work import Work
from core.access import Actor
from core.pdf import pdf_response


def as_pdf(actor: Actor, case: Complaint) -> FileResponse:
    return pdf_response(
        case_file_pdf(actor, Veil.of(actor).one(case)), f"{file_name('case', case)}.pdf"
    )


def as_zip(actor: Actor, case: Complaint) -> FileResponse:
    return FileResponse(
        case_file_zip(actor, Veil.of(actor).one(case)),
        as_attachment=True,
        filename=f"{file_name('case', case)}.zip",
        content_type="application/zip",
    )


def advice_letter(case: Complaint) -> FileResponse:
    if case.veil:
        raise PermissionDenied(why_withheld(case))
    work = Work(case)
    if not work.advice:
        raise Http404("This case's rule has no letter of advice.")
    return pdf_response(advice_pdf(work), f"{file_name('advice', case)}.pdf")
