"""The files of plans and notices, for the pages, the API and the recipient's link alike."""

from io import BytesIO

from django.db.models import QuerySet
from django.http import FileResponse, Http404
from django.utils.text import slugify

from core.access import Actor, Role, require_role
from core.days import day_in
from core.pdf import pdf_response
from plans.documents.cancellations import cancellations_of, cancellations_pdf
from plans.documents.certificate import certificate_pdf
from plans.documents.letters import letters_pdf, letters_to
from plans.models.notices import Notice, NoticeState, Recipient
from plans.models.plans import Plan
from plans.selectors.notices import held_up

MOST_LETTERS = 200


def certificate_response(actor: Actor, plan: Plan) -> FileResponse:
    name = f"certificate-{slugify(plan.name)[:80] or plan.pk}.pdf"
    return pdf_response(certificate_pdf(actor, plan), name)


def preview_response(recipient: Recipient) -> FileResponse:
    (letter,) = letters_to([recipient])
    return pdf_response(letter.preview_pdf(), "draft-notice.pdf")


def staff_enclosure_response(actor: Actor, notice: Notice, kind: str) -> FileResponse:
    """A printed letter has to show its recipient's link, so viewers do not get it."""
    if notice.is_on_paper and kind == "pdf":
        require_role(actor, Role.STAFF, notice.licensee_id)
    return enclosure_response(notice, kind)


def enclosure_response(notice: Notice, kind: str) -> FileResponse:
    """The bytes that were sent, never made afresh."""
    enclosure, name = notice.enclosure, f"notice-{notice.number}.{kind}"
    if enclosure is None or kind not in ("pdf", "csv"):
        raise Http404("This notice has no such file.")
    if kind == "pdf":
        return pdf_response(bytes(enclosure.pdf), name)
    return FileResponse(
        BytesIO(enclosure.csv), as_attachment=True, filename=name, content_type="text/csv"
    )


def letters_response(actor: Actor, notices: QuerySet[Notice]) -> FileResponse:
    """Those still to be posted, in one file for the printer."""
    require_role(actor, Role.STAFF)
    waiting = held_up(notices, [NoticeState.TO_POST]).order_by("id").prefetch_related("sites")
    letters = [(n, [site.parameters for site in n.sites.all()]) for n in waiting[:MOST_LETTERS]]
    if not letters:
        raise Http404("No letter is waiting to be posted.")
    return pdf_response(letters_pdf(letters), "letters-to-post.pdf")


def cancellations_response(plan: Plan) -> FileResponse:
    """For those who had their notice on paper."""
    letters = [each for each in cancellations_of(plan) if each.notice.is_on_paper]
    if plan.recipients_told_at is None or not letters:
        raise Http404("This plan has no cancellation letters.")
    day = day_in(plan.licensee.zone, plan.recipients_told_at)
    return pdf_response(cancellations_pdf(letters, day), "cancellation-letters.pdf")
