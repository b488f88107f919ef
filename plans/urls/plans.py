from django.urls import path
from rest_framework.routers import SimpleRouter

from plans.api.closures import ClosureViewSet
from plans.api.decisions import AttestationViewSet
from plans.api.notices import ConcernViewSet, NoticeViewSet
from plans.api.plans import PlanViewSet
from plans.api.recipients import RecipientViewSet
from plans.views import (
    answers,
    cancellations,
    closures,
    decisions,
    editing,
    link,
    notices,
    plans,
    recipients,
    sending,
    starts,
)

_NOTICE, _RECIPIENT = "plans/notices/<int:pk>/", "plans/recipients/<int:pk>/"

urlpatterns = [
    path("plans/", plans.plan_list, name="plan-list"),
    path("plans/add/", editing.plan_add, name="plan-add"),
    path("plans/send/", sending.plan_send, name="plan-send"),
    path("plans/<int:pk>/", plans.plan_detail, name="plan-detail"),
    path("plans/<int:pk>/certificate/", plans.plan_certificate, name="plan-certificate"),
    path("plans/<int:pk>/edit/", editing.plan_edit, name="plan-edit"),
    path("plans/<int:pk>/start/", editing.plan_start, name="plan-start"),
    path("plans/<int:pk>/explain/", editing.plan_explain, name="plan-explain"),
    path("plans/<int:pk>/cancel/", editing.plan_cancel, name="plan-cancel"),
    path("plans/<int:pk>/cancel/tell/", cancellations.plan_tell, name="plan-tell"),
    path(
        "plans/<int:pk>/cancel/letters/",
        cancellations.plan_cancellation_letters,
        name="plan-cancellation-letters",
    ),
    path("plans/<int:pk>/review/", starts.plan_review, name="plan-review"),
    path("plans/<int:pk>/undo-start/", starts.plan_undo_start, name="plan-undo-start"),
    path("plans/<int:pk>/attest/", decisions.plan_attest, name="plan-attest"),
    path(
        "plans/attestations/<int:pk>/withdraw/",
        decisions.attestation_withdraw,
        name="attestation-withdraw",
    ),
    path("plans/unknown-areas/", decisions.unknown_areas, name="plan-unknown-areas"),
    path("plans/recipients/dropped/", decisions.dropouts, name="recipient-dropouts"),
    path("plans/<int:pk>/recipients/add/", recipients.recipient_add, name="recipient-add"),
    path(_RECIPIENT, recipients.recipient_detail, name="recipient-detail"),
    path(f"{_RECIPIENT}preview/", recipients.recipient_preview, name="recipient-preview"),
    path(f"{_RECIPIENT}remove/", recipients.recipient_remove, name="recipient-remove"),
    path(
        f"{_RECIPIENT}earlier-notice/",
        recipients.recipient_earlier_notice,
        name="recipient-earlier-notice",
    ),
    path("plans/notices/", notices.notice_list, name="notice-list"),
    path("plans/notices/letters/", notices.notice_letters, name="notice-letters"),
    path(_NOTICE, notices.notice_detail, name="notice-detail"),
    path(f"{_NOTICE}files/<str:kind>/", notices.notice_file, name="notice-file"),
    path(f"{_NOTICE}posting/", notices.notice_posting, name="notice-posting"),
    path(f"{_NOTICE}receipt/", notices.notice_receipt, name="notice-receipt"),
    path(f"{_NOTICE}undelivered/", notices.notice_undelivered, name="notice-undelivered"),
    path(f"{_NOTICE}send-again/", notices.notice_send_again, name="notice-send-again"),
    path(f"{_NOTICE}answers/<int:incoming_id>/", answers.notice_answer, name="notice-answer"),
    path("plans/concerns/<int:pk>/", notices.concern_settle, name="concern-settle"),
    path("plans/closures/", closures.closure_list, name="closure-list"),
    path("plans/closures/<int:pk>/remove/", closures.closure_remove, name="closure-remove"),
    path("link/notice/<str:token>/", link.notice_link, name="notice-link"),
    path("link/notice/<str:token>/<str:kind>/", link.notice_link_file, name="notice-link-file"),
]

router = SimpleRouter()
router.register("plans", PlanViewSet, basename="plan")
router.register("recipients", RecipientViewSet, basename="recipient")
router.register("notices", NoticeViewSet, basename="notice")
router.register("attestations", AttestationViewSet, basename="attestation")
router.register("concerns", ConcernViewSet, basename="concern")
router.register("fcc-closures", ClosureViewSet, basename="closure")
