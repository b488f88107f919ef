"""Today, the calendar, imports, the rules and the mail."""

from notifications.models import Message
from tests.guards.doors.kinds import *
from tests.guards.texts import paragraph
from tests.notifications.helpers import queue

NOT_A_RECORD = "A file on its way in is no record. Its import is audited, and so is each row."
END = {"ended_on": "2031-01-01", "source": paragraph("Order")}


def refuse_a_message(world, person):
    if user := getattr(world, person, None):
        Message.objects.filter(pk=queue(licensee_id=user.licensee_id).pk).update(state="refused")


# fmt: off
ROWS = [
    read(PUBLIC, "healthz", query="only=database"),
    read(ANY_USER, "today api:today-lines health"),

    read(ANY_USER, "calendar calendar-feed api:calendar-entries api:calendar-address"),
    read(ANY_USER, "calendar-month", "2026 11"),
    read(ANY_USER, "calendar-day", "2026 10 25"),
    read(PUBLIC, "calendar-link", "@{who}_feed"),
    write(ANY_USER, "calendar-feed-start:POST api:calendar-address"),
    write(ANY_USER, "calendar-feed-stop:POST api:calendar-address:DELETE"),

    read(ANY_USER, "api:upload-list api:import-kind-list api:export-list"),
    read(ANY_USER, "api:export-file", "complaints csv"),
    read(ANY_STAFF, "import-list"),
    read(ANY_STAFF, "import-template api:import-kind-template", "transmitters csv"),
    write(ANY_STAFF, "upload-add", {"file": FILE}, on="transmitters", unaudited=NOT_A_RECORD),
    write(ANY_MANAGER, "upload-add", {"file": FILE}, on="service-areas", unaudited=NOT_A_RECORD),
    write(ANY_STAFF, "api:upload-list", {"file": FILE, "kind": "complaints"}, unaudited=NOT_A_RECORD),
    read(THE_STAFF_ALONE, "upload-progress upload-problems api:upload-detail api:upload-problems", "@upload"),
    write(THE_STAFF_ALONE, "upload-detail api:upload-check", on="@upload", unaudited=NOT_A_RECORD),
    write(THE_STAFF_ALONE, "upload-confirm:POST api:upload-confirm", on="@upload", unaudited=NOT_A_RECORD),
    write(THE_STAFF_ALONE, "upload-discard:POST api:upload-detail:DELETE", on="@upload", unaudited=NOT_A_RECORD),

    read(ANY_USER, "rule-list api:rule-list"),
    read(ANY_USER, "api:rule-detail", "27-57"),
    write(ADMINISTRATOR, "rule-end api:rule-end:PUT rule-end-remove api:rule-end:DELETE", END, on="27-57"),

    read(ADMINISTRATOR, "mail-setup"),
    write(ADMINISTRATOR, "mail-test:POST"),
    # No account opens a webhook. Those with a secret are tried in test_webhooks.
    write(NOBODY, "mail-webhook:POST", on="ses"),

    read(ANY_USER, "message-list api:message-list incoming-list api:incoming-list"),
    read(OUR_USERS, "message-detail message-eml api:message-detail api:message-eml", "@bounced"),
    read(OUR_USERS, "message-attachment api:message-attachment", "@bounced 1"),
    write(OUR_STAFF, "message-retry:POST api:message-retry message-dismiss api:message-dismiss", REASON, on="@bounced"),
    write(ANY_STAFF, "message-retry-all:POST api:message-retry-all", prepare=refuse_a_message),
    write(OUR_STAFF, "message-failures", REASON, on="@bounced"),
    write(OUR_STAFF, "message-cancel api:message-cancel", REASON, on="@waiting"),
    read(OUR_USERS, "incoming-detail incoming-eml api:incoming-detail api:incoming-eml", "@incoming"),
    read(OUR_USERS, "incoming-attachment api:incoming-attachment", "@incoming 1"),
    read(UNMATCHED_MAIL, "incoming-detail api:incoming-detail", "@unmatched"),
    write(UNMATCHED_MAIL, "incoming-file api:incoming-file", {"message": "@bounced"}, on="@unmatched"),
    write(UNMATCHED_MAIL, "incoming-dismiss:POST api:incoming-dismiss", on="@unmatched"),
]
