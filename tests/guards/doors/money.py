from tests.guards.doors.kinds import *
from tests.guards.texts import line, paragraph

COST = {
    "description": line("Filter"),
    "amount": "30.00",
    "spent_on": DAY,
    "paid_by": "@{who}_licensee",
}
REFUND = {"refunded_on": DAY, "paid_by": "@{who}_licensee"}
PAYMENT = {
    "payer": "@bayside",
    "payee": "@alpine",
    "amount": "5.00",
    "paid_on": DAY,
    "reference": line("Check"),
}
AGREEMENT = {
    "tower": "@tower",
    "method": "flux",
    "effective_from": "1999-02-01",
    "note": paragraph("Lease"),
}
DISPUTE = {"answer": "disputed", "comment": paragraph("Too much")}
COMMENT = {"comment": paragraph("Why")}
ACCEPT_ALL = {"answer": "accept_all", "version": "@awaiting_cents"}
LINK_DISPUTE = {"answer": "dispute", "chosen": "@dogwood_change", "name": line("Robin"), **COMMENT}
SENDING = {
    "addressee": line("Accounts"),
    "email": "pay@b.example",
    "how_to_pay": paragraph("Check"),
}
TO_DOGWOOD = {"licensee": "@dogwood"}

# fmt: off
ROWS = [
    read(ANY_USER, "api:cost-list api:ledger-list api:payment-list api:sharing-agreement-list api:statement-list"),
    read(ANY_USER, "statement-list cost-open-items agreement-list"),
    read(ANY_USER, "share-export", query="export=csv"),
    read(PARTY_USERS, "case-costs api:share-detail", "@case"),
    read(PARTY_USERS, "api:cost-detail", "@cost"),
    write(PARTY_STAFF, "cost-add outlay-add", COST, on="@case"),
    write(PARTY_STAFF, "api:cost-list", COST | {"complaint": "@case"}),
    write(RECEIVER_STAFF, "api:cost-list", COST | {"complaint": "@case", "paid_by": "@alpine"}),
    write(PARTY_STAFF, "cost-refund api:cost-refund", REFUND, on="@outlay"),
    write(RECEIVER_STAFF, "cost-void api:cost-void", REASON, on="@cost"),
    write(PARTY_MANAGER, "cost-void api:cost-void", REASON, on="@outlay"),

    write(PARTY_MANAGER, "share-answer", DISPUTE, on="@case"),
    write(RECEIVER_MANAGER, "api:share-answer", DISPUTE | {"licensee": "@alpine"}, on="@case"),
    write(PARTY_STAFF, "dispute-reply", {"reply": paragraph("No")}, on="@case @dogwood"),
    write(PARTY_STAFF, "api:share-reply", {"reply": paragraph("No"), **TO_DOGWOOD}, on="@case"),
    write(OUR_MANAGER, "case-cover api:share-cover", {"licensee": "@alpine", "join": True}, on="@new_case"),
    write(OUR_STAFF, "party-invite", on="@new_case @fir"),
    write(OUR_STAFF, "api:share-invite", {"licensee": "@fir"}, on="@new_case"),
    write(RECEIVER_STAFF, "party-link-send party-link-revoke", on="@case @dogwood"),
    write(RECEIVER_STAFF, "api:share-send-link api:share-revoke-link", TO_DOGWOOD, on="@case"),
    write(PUBLIC, "party-link", DISPUTE | {"name": line("Robin")}, on="@party_link"),
    write(PUBLIC, "party-link", {"answer": "join", "name": line("Robin")}, on="@cover_link"),

    # A statement is the asker's own, with the licensee in the address.
    read(OUR_USERS, "statement-detail api:statement-detail api:statement-csv api:statement-pdf", "@bayside"),
    read(OUR_USERS, "api:statement-detail", "@dogwood", "licensee=@alpine"),
    read(PARTY_USERS, "api:payment-detail", "@payment"),
    write(OUR_STAFF, "payment-add", PAYMENT, on="@bayside"),
    write(TENANT_STAFF, "api:payment-list", PAYMENT),
    write(PARTY_STAFF, "payment-reverse api:payment-reverse", REASON, on="@payment"),
    read(ANY_USER, "api:pending-change-list"),
    read(OUR_USERS, "statement-pending", "@bayside"),
    [Door("statement-pending", "POST", OUR_MANAGER, "@bayside", body=ACCEPT_ALL, saves=True)],
    write(OUR_MANAGER, "api:statement-accept", on="@bayside"),
    write(OUR_MANAGER, "api:statement-dispute", COMMENT, on="@bayside"),
    write(OUR_STAFF, "statement-reply api:statement-reply", COMMENT, on="@bayside"),
    write(OUR_MANAGER, "statement-removed", {"version": "@removed_cents"}, on="@bayside"),
    write(OUR_STAFF, "statement-send", {**SENDING, "first": DAY, "last": DAY}, on="@bayside"),
    write(OUR_STAFF, "api:statement-send", SENDING, on="@bayside"),
    write(PUBLIC, "statement-link", LINK_DISPUTE, on="@statement_link"),

    read(PARTY_USERS, "tower-agreements", "@tower"),
    read(PARTY_USERS, "api:sharing-agreement-detail", "@agreement"),
    write(PARTY_MANAGER, "agreement-add", AGREEMENT, on="@tower"),
    write(TENANT_MANAGER, "api:sharing-agreement-list", AGREEMENT),
    write(PARTY_MANAGER, "agreement-remove api:sharing-agreement-remove", REASON, on="@agreement"),
]
