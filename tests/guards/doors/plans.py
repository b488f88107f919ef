from tests.guards.doors.kinds import *
from tests.guards.texts import line, paragraph

PLAN = {
    "name": line("New plan"),
    "transmitter_name": line("New site"),
    "tower_name": line("New mast"),
    "station_class": "fixed",
    "start_date": "2026-12-15",
    "latitude": 39.05,
    "longitude": -94.5,
    "peak_eirp_w": 800,
}
RECIPIENT = {"plan": "@draft", "holder": "@far_holder", "citation": "27.58(e)", **REASON}
EVIDENCE = {"check_key": "@check", "kind": "agreement", "given_by": line("Range"), "given_on": DAY}
RECEIPT = {"receipt_on": DAY, "receipt_evidence": paragraph("Card")}
POSTING = {"method": "post", "posted_on": DAY, "tracking_number": line("9400")}
ANSWER = {"meaning": "receipt", "note": paragraph("Read")}

# fmt: off
ROWS = [
    read(ANY_USER, "plan-list api:plan-list api:recipient-list api:check-evidence-list"),
    read(ANY_USER, "notice-list api:notice-list api:concern-list closure-list api:closure-list"),
    read(OUR_USERS, "plan-detail plan-certificate api:plan-detail api:plan-certificate api:plan-history", "@plan"),
    write(ANY_STAFF, "plan-add", PLAN | {"licensee": "@alpine"}),
    write(KEEPING_STAFF, "api:plan-list", PLAN | {"licensee": "@alpine"}),
    write(OUR_STAFF, "plan-edit api:plan-detail:PATCH", PLAN, on="@draft"),
    write(OUR_STAFF, "plan-start api:plan-start", {"started_on": DAY, **REASON}, on="@plan"),
    write(OUR_STAFF, "plan-explain api:plan-explain", REASON, on="@early"),
    write(OUR_STAFF, "plan-cancel api:plan-cancel", REASON, on="@plan"),
    write(OUR_MANAGER, "plan-review api:plan-review", on="@troubled"),
    write(OUR_STAFF, "plan-undo-start api:plan-undo-start", REASON, on="@early"),
    write(OUR_STAFF, "plan-tell api:plan-tell-recipients", on="@canceled"),
    read(OUR_USERS, "plan-cancellation-letters api:plan-cancellation-letters", "@told"),
    write(OUR_MANAGER, "plan-attest", REASON, on="@lonely"),
    write(OUR_MANAGER, "api:plan-attest", {"rule": "27.58(e)", **REASON}, on="@lonely"),
    read(ANY_USER, "api:attestation-list recipient-dropouts"),
    read(OUR_USERS, "api:attestation-detail", "@attestation"),
    write(OUR_MANAGER, "attestation-withdraw api:attestation-withdraw", REASON, on="@attestation"),
    read(OUR_USERS, "api:plan-unknown-areas", "@draft"),
    read(ANY_STAFF, "plan-unknown-areas"),
    write(OUR_STAFF, "plan-unknown-areas:POST", {"plans": ["@draft"], "area_ids": ["@unplaced"], "notify": "yes", **REASON}, query="plan=@draft"),
    write(OUR_STAFF, "api:plan-decide-areas", {"plans": ["@draft"], "areas": ["@unplaced"], "notify": True, **REASON}),
    write(OUR_MANAGER, "api:plan-decide-areas", {"plans": ["@draft"], "areas": ["@unplaced"], "notify": False, **REASON}),
    write(OUR_MANAGER, "recipient-dropouts:POST", {"recipients": ["@dropout"], **REASON}, query="recipient=@dropout"),
    write(OUR_MANAGER, "api:recipient-release", REASON, on="@dropout"),
    read(OUR_USERS, "notice-answer", "@notice @answer"),
    write(OUR_STAFF, "notice-answer:POST", ANSWER, on="@notice @answer"),
    read(OUR_USERS, "api:notice-unread-answers", "@notice"),
    write(OUR_STAFF, "api:notice-review-answer", ANSWER | {"incoming": "@answer"}, on="@notice"),
    read(OUR_USERS, "plan-send", query="plan=@draft"),
    write(OUR_USERS, "api:plan-preview-notices", {"plans": ["@draft"]}, saves=False),
    write(OUR_MANAGER, "plan-send:POST", query="plan=@draft"),
    write(OUR_MANAGER, "api:plan-send-notices", {"plans": ["@draft"]}),

    read(OUR_USERS, "recipient-detail recipient-preview api:recipient-detail api:recipient-preview", "@recipient"),
    write(OUR_STAFF, "recipient-add", RECIPIENT, on="@draft"),
    write(OUR_STAFF, "api:recipient-list", RECIPIENT),
    write(OUR_STAFF, "recipient-remove api:recipient-remove", REASON, on="@recipient"),
    write(OUR_MANAGER, "recipient-earlier-notice api:recipient-earlier-notice", POSTING | {"particulars": paragraph("Letter")}, on="@recipient"),

    read(OUR_USERS, "notice-detail api:notice-detail api:notice-history api:notice-csv api:notice-pdf", "@notice"),
    read(OUR_USERS, "notice-file", "@notice pdf"),
    # A letter shows its recipient's link, with which a viewer could acknowledge it.
    read(OUR_STAFF, "notice-file", "@letter pdf"),
    read(OUR_STAFF, "notice-letters api:notice-letters"),
    write(OUR_STAFF, "notice-posting api:notice-posting", POSTING, on="@letter"),
    write(OUR_STAFF, "notice-receipt api:notice-receipt", RECEIPT, on="@notice"),
    write(OUR_STAFF, "notice-undelivered api:notice-undelivered", REASON, on="@notice"),
    write(OUR_STAFF, "notice-send-again api:notice-send-again", on="@notice"),
    write(OUR_MANAGER, "api:notice-send-again", {"email": "other@prairie.example"}, on="@notice"),
    read(OUR_USERS, "api:concern-detail", "@concern"),
    write(OUR_STAFF, "concern-settle api:concern-settle", {"outcome": paragraph("Tested")}, on="@concern"),
    write(PUBLIC, "notice-link", {"name": line("Robin"), "concern": paragraph("Near")}, on="@notice_link"),
    read(PUBLIC, "notice-link-file", "@notice_link csv"),

    read(OUR_USERS, "api:plan-site-checks", "@checked"),
    read(OUR_USERS, "check-file api:check-evidence-detail api:check-evidence-file", "@evidence"),
    write(OUR_STAFF, "check-record", EVIDENCE, on="@checked @check agreement"),
    write(OUR_STAFF, "api:plan-site-evidence", EVIDENCE, on="@checked"),
    write(OUR_STAFF, "check-withdraw api:check-evidence-withdraw", REASON, on="@evidence"),

    read(ANY_USER, "api:closure-detail", "@closure"),
    write(ADMINISTRATOR, "closure-list:POST api:closure-list", {"day": "2026-12-31", "name": line("Snow")}),
    write(ADMINISTRATOR, "closure-remove:POST api:closure-detail:DELETE", on="@closure"),
]
