from typing import Any

from rest_framework import serializers

from complaints.casefile.log import FILE_TYPES
from complaints.models.cases import Complaint
from complaints.models.work import (
    ENTERED_BY_HAND,
    LONGEST_TEXT,
    Activity,
    Attachment,
    Decision,
    Remedy,
    RemedyKind,
    Reply,
    Result,
    Shutdown,
    Unit,
)
from complaints.selectors import shutdowns
from complaints.services.work.closing import CLOSURES
from core.api import fields
from core.api.views import ReasonSerializer

Body = serializers.Serializer[Any]
_SIGNED = ["id", "complaint", "licensee", "author_name", "recorded_at", "on"]


def _text(*, required: bool = False) -> serializers.CharField:
    return serializers.CharField(
        max_length=LONGEST_TEXT, required=required, allow_blank=not required
    )


def _id(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=10**18, **options)


class Dated(Body):
    on = fields.DateField(required=False, allow_null=True, help_text="Today, if left out.")


class Notifying(Body):
    notify = serializers.BooleanField(default=True, help_text="E-mail the complainant.")


class OnACase(Body):
    complaint = _id()


class CaseStepSerializer(serializers.ModelSerializer[Complaint]):
    class Meta:
        model = Complaint
        fields = ["id", "reference", "version", "step", "closed_as", "closed_date", "erased_at"]
        read_only_fields = fields


class ResolveSerializer(Dated, Notifying):
    text = _text(required=True)


class VerdictSerializer(Dated):
    text = _text()


class CloseSerializer(Dated, Notifying):
    kind = serializers.ChoiceField(CLOSURES)
    reason = _text()
    duplicate_of = serializers.CharField(
        max_length=60,
        required=False,
        allow_blank=True,
        help_text="The number of the case that stays.",
    )


class ReopenSerializer(Notifying):
    reason = _text(required=True)


class AdviceSerializer(Body):
    by_post = serializers.BooleanField(default=False, help_text="Record it, and send no e-mail.")


class EraseSerializer(Body):
    reason = _text(required=True)
    also = serializers.ListField(
        child=serializers.CharField(max_length=300),
        required=False,
        max_length=100,
        help_text="Further names or words to erase.",
    )
    keep = serializers.ListField(child=_id(), required=False, help_text="Attachments that stay.")


class ActivitySerializer(serializers.ModelSerializer[Activity]):
    class Meta:
        model = Activity
        fields = [*_SIGNED, "kind", "text", "value", "unit", "by_complainant", "struck_because"]
        read_only_fields = fields


class NewActivitySerializer(OnACase, Dated):
    kind = serializers.ChoiceField([(kind.value, kind.label) for kind in ENTERED_BY_HAND])
    text = _text()
    value = fields.NumberField(required=False, allow_null=True)
    unit = serializers.ChoiceField(Unit.choices, required=False)


class RemedySerializer(serializers.ModelSerializer[Remedy]):
    class Meta:
        model = Remedy
        fields = [*_SIGNED, "kind", "text", "result", "result_on", "result_text", "struck_because"]
        read_only_fields = fields


class VoidRemedySerializer(ReasonSerializer, Notifying):
    pass


class NewRemedySerializer(OnACase, Dated, Notifying):
    kind = serializers.ChoiceField(RemedyKind.choices)
    text = _text()
    result = serializers.ChoiceField(Result.choices, required=False)


class RemedyResultSerializer(Dated, Notifying):
    result = serializers.ChoiceField(Result.choices)
    text = _text()


class AttachmentSerializer(serializers.ModelSerializer[Attachment]):
    name = serializers.CharField(source="file.name", read_only=True)
    size = serializers.IntegerField(source="file.size", read_only=True, help_text="In bytes.")
    sha256 = serializers.CharField(source="file.sha256", read_only=True)

    class Meta:
        model = Attachment
        fields = [*_SIGNED, "caption", "name", "size", "sha256"]
        read_only_fields = fields


class NewAttachmentSerializer(OnACase):
    file = serializers.FileField()
    caption = serializers.CharField(max_length=300, default="", allow_blank=True)


class ReplySerializer(serializers.ModelSerializer[Reply]):
    sender = serializers.CharField(source="mail.sender", read_only=True)
    received_at = serializers.DateTimeField(source="mail.received_at", read_only=True)
    subject = serializers.CharField(source="mail.subject", read_only=True)
    body = serializers.CharField(source="mail.body", read_only=True)

    class Meta:
        model = Reply
        fields = [
            "id",
            "complaint",
            "licensee",
            "unread",
            "sender",
            "received_at",
            "subject",
            "body",
        ]
        read_only_fields = fields


class ShutdownSerializer(serializers.ModelSerializer[Shutdown]):
    headline = serializers.SerializerMethodField()

    class Meta:
        model = Shutdown
        fields = [
            *_SIGNED,
            *("headline", "state", "binds", "reason", "transmitter", "answerable"),
            *("decision", "decided_by", "decided_on", "decision_reason"),
            *("stopped_on", "resumed_on", "fix"),
        ]
        read_only_fields = fields

    def get_headline(self, shutdown: Shutdown) -> str:
        return shutdowns.headline(shutdown)


class NewShutdownSerializer(OnACase):
    reason = _text(required=True)


class ShutdownDecisionSerializer(Body):
    decision = serializers.ChoiceField(Decision.choices)
    reason = _text(required=True)


class ShutdownStopSerializer(Dated, Notifying):
    pass


class ShutdownResumeSerializer(Dated, Notifying):
    watts = fields.PowerField(required=False, allow_null=True, help_text="As before, if left out.")


class DuplicateQuerySerializer(Body):
    complainant = serializers.CharField(max_length=200, required=False, allow_blank=True)
    email = serializers.CharField(max_length=320, required=False, allow_blank=True)
    phone = serializers.CharField(max_length=40, required=False, allow_blank=True)
    address = serializers.CharField(max_length=300, required=False, allow_blank=True)
    latitude = fields.LatitudeField(required=False, allow_null=True)
    longitude = fields.LongitudeField(required=False, allow_null=True)


class DuplicateSerializer(Body):
    id = serializers.IntegerField(source="case.pk")
    reference = serializers.CharField(source="case.reference")
    complainant = serializers.CharField(source="case.complainant")
    received_date = serializers.DateField(source="case.received_date")
    is_open = serializers.BooleanField(source="case.is_open")
    reasons = serializers.ListField(child=serializers.CharField())


class LogQuerySerializer(Body):
    transmitter = _id()
    first = fields.DateField(required=False, allow_null=True)
    last = fields.DateField(required=False, allow_null=True)
    anonymous = serializers.BooleanField(default=False, help_text="Leave out personal details.")
    export = serializers.ChoiceField(FILE_TYPES, default="csv")
