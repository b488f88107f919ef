from django.urls import path
from rest_framework.routers import SimpleRouter

from complaints.api.agreements import AgreementViewSet
from complaints.api.costs import CostViewSet, LedgerViewSet
from complaints.api.pending import PendingChangeViewSet
from complaints.api.shares import CaseSharesViewSet
from complaints.api.statements import PaymentViewSet, StatementViewSet
from complaints.views import agreements, costs, party_link, pending, standings, statements

_CASE = "cases/<int:pk>/costs"
_PARTY = f"{_CASE}/licensees/<int:licensee_id>"
_PENDING = "statements/<int:other_id>/pending"

urlpatterns = [
    path(f"{_CASE}/", costs.case_costs_page, name="case-costs"),
    path(f"{_CASE}/add/", costs.add_cost, name="cost-add"),
    path(f"{_CASE}/outlay/", costs.add_cost, {"by_complainant": True}, name="outlay-add"),
    path(f"{_CASE}/answer/", standings.answer_share, name="share-answer"),
    path(f"{_CASE}/cover/", standings.cover_case, name="case-cover"),
    path(f"{_PARTY}/reply/", standings.reply_to_dispute, name="dispute-reply"),
    path(f"{_PARTY}/invite/", standings.INVITE.view, name="party-invite"),
    path(f"{_PARTY}/send-link/", standings.SEND_LINK.view, name="party-link-send"),
    path(f"{_PARTY}/revoke-link/", standings.REVOKE_LINK.view, name="party-link-revoke"),
    path("costs/<int:pk>/refund/", costs.refund_cost, name="cost-refund"),
    path("costs/<int:pk>/void/", costs.void_cost, name="cost-void"),
    path("link/share/<str:token>/", party_link.party_page, name="party-link"),
    path("statements/", statements.statement_list, name="statement-list"),
    path("statements/shares/", statements.shares_export, name="share-export"),
    path("statements/open/", costs.open_items, name="cost-open-items"),
    path("statements/<int:other_id>/", statements.statement_detail, name="statement-detail"),
    path("statements/<int:other_id>/pay/", statements.add_payment, name="payment-add"),
    path("statements/<int:other_id>/send/", statements.send, name="statement-send"),
    path(f"{_PENDING}/", pending.pending_page, name="statement-pending"),
    path(f"{_PENDING}/reply/", pending.reply_to_disputes, name="statement-reply"),
    path(f"{_PENDING}/removed/", pending.note_removed_claims, name="statement-removed"),
    path("link/statement/<str:token>/", pending.pending_link_page, name="statement-link"),
    path("statements/payments/<int:pk>/reverse/", statements.undo_payment, name="payment-reverse"),
    path("statements/agreements/", agreements.agreement_list, name="agreement-list"),
    path(
        "statements/agreements/<int:pk>/remove/",
        agreements.remove_agreement,
        name="agreement-remove",
    ),
    path("towers/<int:pk>/agreements/", agreements.tower_agreements, name="tower-agreements"),
    path("towers/<int:pk>/agreements/add/", agreements.add_agreement, name="agreement-add"),
]

router = SimpleRouter()
router.register("costs", CostViewSet, basename="cost")
router.register("ledger", LedgerViewSet, basename="ledger")
router.register("payments", PaymentViewSet, basename="payment")
router.register("pending-changes", PendingChangeViewSet, basename="pending-change")
router.register("shares", CaseSharesViewSet, basename="share")
router.register("sharing-agreements", AgreementViewSet, basename="sharing-agreement")
router.register("statements", StatementViewSet, basename="statement")
