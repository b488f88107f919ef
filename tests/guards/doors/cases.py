from complaints.models.cases import Complaint
from tests.guards.doors.kinds import *
from tests.guards.texts import line, paragraph
from tests.notifications.helpers import queue

CLUES = {"complainant": line("Caller"), "latitude": 39.1018, "longitude": -94.6}
FACTS = CLUES | {
    "description": paragraph("Snow"),
    "received_date": "1999-07-01",
    "installed_date": "1997-05-01",
}
TEXT = {"text": paragraph("Seen")}
ON_THE_CASE = {"complaint": "@case"}


def flag_a_case(world, person):
    Complaint.objects.filter(pk=world.tried_case.pk).update(review_cause="Records changed.")


def miss_a_determination(world, person):
    if user := getattr(world, person, None):
        about = {"kind": "determination", "topic": f"complaint:{world.new_case.pk}"}
        queue(to="", licensee_id=user.licensee_id, shared_with=world.fir.pk, **about)


# fmt: off
ROWS = [
    read(ANY_USER, "complaint-list api:complaint-list reply-list target-list api:target-list"),
    read(ANY_USER, "api:activity-list api:remedy-list api:attachment-list api:reply-list api:shutdown-list"),
    read(ANY_USER, "complaint-log api:case-step-log", query="transmitter=@transmitter"),
    read(PARTY_USERS, "complaint-detail api:complaint-detail api:complaint-history", "@case"),
    read(PARTY_USERS, "api:complaint-determinations api:complaint-notes", "@case"),
    read(PARTY_USERS, "case-file-pdf case-file-zip api:case-step-file api:case-step-archive", "@case"),
    read(PARTY_USERS, "determination-detail", "@case @determination"),
    read(OUR_USERS, "complaint-detail api:complaint-detail", "@own_case"),
    read(OUR_USERS, "case-advice-pdf api:case-step-advice-letter", "@fm_case"),

    write(ANY_STAFF, "complaint-add api:complaint-list", FACTS),
    write(KEEPING_STAFF, "api:complaint-list", FACTS | {"licensee": "@alpine"}),
    write(ANY_STAFF, "complaint-preview:POST api:complaint-preview", FACTS, saves=False),
    write(ANY_USER, "api:case-step-duplicates", CLUES, saves=False),
    write(RECEIVER_STAFF, "complaint-edit api:complaint-detail:PATCH", FACTS, on="@case"),
    write(RECEIVER_STAFF, "complaint-edit-preview:POST", FACTS, on="@case", saves=False),
    write(PARTY_STAFF, "complaint-assign", on="@case"),
    write(PARTY_STAFF, "api:complaint-assign", {"assignee": None}, on="@case"),
    write(PARTY_STAFF, "complaint-note api:complaint-notes", TEXT, on="@case"),
    write(PARTY_STAFF, "complaint-offender api:complaint-offender", {"transmitter": "@partner_transmitter", "evidence": paragraph("Test")}, on="@case"),
    write(RECEIVER_STAFF, "complaint-disclose api:complaint-disclose", on="@hidden_case"),
    write(RECEIVER_STAFF, "complaint-send api:complaint-send-determination", on="@case"),
    write(RECEIVER_STAFF, "complaint-disclose-all", on="@hidden_case @elm"),
    write(RECEIVER_MANAGER, "complaint-review-all", {"adopt": "no", **REASON}, on="@tried_case", prepare=flag_a_case),
    write(ANY_STAFF, "licensee-send-waiting", on="@fir", prepare=miss_a_determination),
    write(RECEIVER_MANAGER, "complaint-review api:complaint-review", {"adopt": "yes", **REASON}, on="@tried_case"),
    write(RECEIVER_MANAGER, "complaint-overrule api:complaint-overrule", {"outcome": "owed", "licensees": ["@alpine"], **REASON}, on="@case"),
    write(RECEIVER_MANAGER, "case-erase", {"understood": True, **REASON}, on="@closed_case"),
    write(RECEIVER_MANAGER, "api:case-step-erase", REASON, on="@closed_case"),

    write(PARTY_STAFF, "case-investigate:POST api:case-step-investigate", on="@case"),
    write(PARTY_STAFF, "case-resolve api:case-step-resolve", TEXT, on="@case"),
    write(PARTY_STAFF, "case-confirm api:case-step-confirm case-not-fixed api:case-step-not-fixed", TEXT, on="@fixed_case"),
    write(PARTY_STAFF, "case-close api:case-step-close", {"kind": "resolved", **REASON}, on="@fixed_case"),
    write(RECEIVER_STAFF, "api:case-step-close", {"kind": "withdrawn", **REASON}, on="@case"),
    write(PARTY_STAFF, "case-reopen api:case-step-reopen", REASON, on="@closed_case"),
    write(OUR_STAFF, "case-advice api:case-step-advise", on="@fm_case"),
    write(OUR_STAFF, "case-mark-read:POST api:case-step-mark-read", on="@own_case"),
    read(OUR_USERS, "api:reply-detail", "@reply"),
    write(PUBLIC, "complainant-status", {"answer": "confirmed", **TEXT}, on="@status_link"),

    read(PARTY_USERS, "api:activity-detail", "@activity"),
    write(PARTY_STAFF, "case-contact case-visit", {"kind": "call", **TEXT}, on="@case"),
    write(PARTY_STAFF, "case-measurement", {"value": -11, "unit": "dBm", **TEXT}, on="@case"),
    write(PARTY_STAFF, "api:activity-list", {"kind": "call", **TEXT, **ON_THE_CASE}),
    write(RECEIVER_STAFF, "activity-strike", REASON, on="@case @activity"),
    write(RECEIVER_STAFF, "api:activity-strike", REASON, on="@activity"),

    read(PARTY_USERS, "api:note-detail", "@note"),
    write(RECEIVER_STAFF, "note-strike", REASON, on="@case @note"),
    write(RECEIVER_STAFF, "api:note-strike", REASON, on="@note"),

    read(PARTY_USERS, "api:remedy-detail", "@remedy"),
    write(RECEIVER_STAFF, "remedy-strike", REASON, on="@tried_case @remedy"),
    write(RECEIVER_STAFF, "api:remedy-strike", REASON, on="@remedy"),
    write(PARTY_STAFF, "remedy-add", {"kind": "filter", "result": "worked", **TEXT}, on="@case"),
    write(PARTY_STAFF, "api:remedy-list", {"kind": "filter", **TEXT, **ON_THE_CASE}),
    write(PARTY_STAFF, "remedy-result", {"result": "failed", **TEXT}, on="@tried_case @remedy"),
    write(PARTY_STAFF, "api:remedy-result", {"result": "failed", **TEXT}, on="@remedy"),

    read(PARTY_USERS, "attachment-file", "@case @attachment"),
    read(PARTY_USERS, "api:attachment-detail api:attachment-content", "@attachment"),
    write(PARTY_STAFF, "attachment-add", {"file": FILE}, on="@case"),
    write(PARTY_STAFF, "api:attachment-list", {"file": FILE, **ON_THE_CASE}),
    write(RECEIVER_STAFF, "attachment-remove", REASON, on="@case @attachment"),
    write(RECEIVER_STAFF, "api:attachment-remove", REASON, on="@attachment"),

    read(OUR_USERS, "api:shutdown-detail", "@shutdown"),
    write(PARTY_STAFF, "shutdown-add", REASON, on="@failed_case"),
    write(PARTY_STAFF, "api:shutdown-list", {"complaint": "@failed_case", **REASON}),
    write(OUR_MANAGER, "shutdown-decide", {"decision": "stop", **REASON}, on="@asked_case @question"),
    write(OUR_MANAGER, "api:shutdown-decide", {"decision": "stop", **REASON}, on="@question"),
    write(OUR_STAFF, "shutdown-stop", on="@own_case @shutdown"),
    write(OUR_STAFF, "api:shutdown-stop", on="@shutdown"),
    write(OUR_STAFF, "shutdown-resume", on="@stopped_case @stop"),
    write(OUR_STAFF, "api:shutdown-resume", on="@stop"),

    read(ANY_USER, "trust-list api:trust-list"),
    write(ANY_MANAGER, "trust-add", {"licensee": "@dogwood"}),
    write(ANY_MANAGER, "api:trust-list", {"licensee": "@dogwood", "granted": False}),
    write(KEEPING_MANAGER, "api:trust-list", {"receiver": "@alpine", "licensee": "@dogwood", "granted": False}),
    write(ANY_MANAGER, "trust-give:POST trust-end:POST", on="@dogwood"),
    write(RECEIVER_MANAGER, "case-trust:POST", on="@case @dogwood"),

    read(OUR_USERS, "api:target-detail api:target-history", "@target"),
    write(OUR_STAFF, "target-extend", {"due_on": "2026-11-20", **REASON}, on="@case @target"),
    write(OUR_STAFF, "api:target-extend", {"due_on": "2026-11-20", **REASON}, on="@target"),
]
