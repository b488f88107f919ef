"""Notices that have been issued, and the evidence that staff add to them."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from core.access import Role, actor_of, has_role, require_role
from core.forms import ReasonForm
from core.paging import paginate
from core.tables import export_response
from core.views import form_page, posted
from plans.downloads import letters_response, staff_enclosure_response
from plans.exports.plans import NOTICES
from plans.filters import NoticeFilter
from plans.forms.notices import OutcomeForm, PostingForm, ReceiptForm, SendAgainForm
from plans.models.notices import FAILED, Notice, NoticeState
from plans.selectors.answers import unread_answers_to
from plans.selectors.notices import (
    evidence_of,
    held_up,
    live_recipients,
    misdirected,
    visible_concerns,
    visible_notices,
)
from plans.services import evidence
from plans.services.sending import send_again
from rulebook.phrases import spell_list
from stations.selectors.provenance import addresses_by_others


def _notice(request: HttpRequest, pk: int, role: Role = Role.STAFF) -> Notice:
    notice = get_object_or_404(visible_notices(actor_of(request)), pk=pk)
    require_role(actor_of(request), role, notice.licensee_id)
    return notice


@require_safe
def notice_list(request: HttpRequest) -> HttpResponseBase:
    actor = actor_of(request)
    notices = NoticeFilter(request.GET, visible_notices(actor))
    if export := export_response(request, NOTICES, actor, notices.qs):
        return export
    context = {
        "title": "Notices",
        "filter": notices,
        "export": NOTICES,
        "page": paginate(request, notices.qs.prefetch_related("sites")),
        "to_post": held_up(notices.qs, [NoticeState.TO_POST]).count(),
    }
    return render(request, "plans/notice_list.html", context)


@require_safe
def notice_letters(request: HttpRequest) -> HttpResponseBase:
    actor = actor_of(request)
    return letters_response(actor, NoticeFilter(request.GET, visible_notices(actor)).qs)


@require_safe
def notice_detail(request: HttpRequest, pk: int) -> HttpResponse:
    notice = _notice(request, pk, Role.VIEWER)
    context = {
        "title": f"Notice {notice}",
        "notice": notice,
        "sites": notice.sites.all(),
        "evidence": evidence_of(notice),
        "is_misdirected": bool(misdirected(Notice.objects.filter(pk=notice.pk))),
        "answers": unread_answers_to(notice),
        "open_concerns": notice.concerns.filter(outcome=""),
        "has_failed": notice.state in FAILED,
        "is_current": live_recipients().filter(notice=notice).exists(),
        "may_work": has_role(actor_of(request), Role.STAFF, notice.licensee_id),
    }
    return render(request, "plans/notice.html", context)


@require_safe
def notice_file(request: HttpRequest, pk: int, kind: str) -> HttpResponseBase:
    return staff_enclosure_response(actor_of(request), _notice(request, pk, Role.VIEWER), kind)


def notice_posting(request: HttpRequest, pk: int) -> HttpResponse:
    actor, notice = actor_of(request), _notice(request, pk)
    initial = {
        "method": notice.method,
        "posted_on": notice.posted_on or notice.licensee.today,
        "tracking_number": notice.tracking_number,
    }
    return form_page(
        request,
        PostingForm(posted(request), initial=initial),
        lambda data: evidence.record_posting(actor=actor, notice=notice, **data),
        title=f"Record the posting of {notice}",
        intro="Notice is given on the day that the letter is posted or handed over.",
        done="The posting is recorded.",
        back=notice,
    )


def notice_receipt(request: HttpRequest, pk: int) -> HttpResponse:
    actor, notice = actor_of(request), _notice(request, pk)
    initial = {"receipt_on": notice.receipt_on, "receipt_evidence": notice.receipt_evidence}
    form = ReceiptForm(posted(request), initial=initial)
    if not notice.undelivered_reason:
        form.fields["overrules"].widget = forms.HiddenInput()
    return form_page(
        request,
        form,
        lambda data: evidence.record_receipt(actor=actor, notice=notice, **data),
        title=f"Record the receipt of {notice}",
        done="The receipt is recorded.",
        back=notice,
    )


def notice_undelivered(request: HttpRequest, pk: int) -> HttpResponse:
    actor, notice = actor_of(request), _notice(request, pk)
    return form_page(
        request,
        ReasonForm(posted(request)),
        lambda data: evidence.record_undelivered(actor=actor, notice=notice, **data),
        title=f"Mark {notice} as not delivered",
        intro="For a letter that came back, or a message that reached the wrong people. "
        "This undoes the notice and any acknowledgement, and its plans wait for a new one.",
        button="Mark as not delivered",
        back=notice,
    )


def notice_send_again(request: HttpRequest, pk: int) -> HttpResponse:
    actor, notice = actor_of(request), _notice(request, pk)
    initial = {
        name: getattr(notice.holder, name) for name in ("email", "attention", "postal_address")
    }
    form = SendAgainForm(posted(request), initial=initial)
    intro = "This is the contact now on file. A correction here is kept for later notices too."
    if not has_role(actor, Role.MANAGER):
        intro = "This is the contact now on file. Every licensee uses it, so a manager corrects it."
        for name in initial:
            form.fields[name].disabled = True
    if rivals := addresses_by_others(notice.licensee_id, [notice.holder_id]).get(notice.holder_id):
        form.ask_to_check(
            f"{spell_list(sorted(set(rivals.values())))} entered the address on file."
        )

    def submit(data: dict[str, Any]) -> Notice:
        typed = {name: data[name] for name in data if not form.fields[name].disabled}
        typed.pop("is_checked", None)
        return send_again(actor=actor, notice=notice, **typed)

    return form_page(
        request,
        form,
        submit,
        title=f"Send {notice} again",
        intro=intro,
        button="Send again",
        done="A new notice is issued. The earlier one stays on record.",
        back=notice,
    )


def concern_settle(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    concern = get_object_or_404(visible_concerns(actor), pk=pk)
    require_role(actor, Role.STAFF, concern.notice.licensee_id)
    return form_page(
        request,
        OutcomeForm(posted(request), initial={"outcome": concern.outcome}),
        lambda data: evidence.settle_concern(actor=actor, concern=concern, **data).notice,
        title=f"The concern of {concern.notice.addressee}",
        intro=concern.text,
        back=concern.notice,
    )
