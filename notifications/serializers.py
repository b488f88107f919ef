from typing import Any

from rest_framework import serializers

from notifications.models import Attempt, Incoming, Message


class MailAttachmentSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    size = serializers.IntegerField(help_text="In bytes.")


class MailAttemptSerializer(serializers.ModelSerializer[Attempt]):
    class Meta:
        model = Attempt
        fields = ["at", "outcome", "reply"]


class IncomingMailSerializer(serializers.ModelSerializer[Incoming]):
    attachments = MailAttachmentSerializer(many=True)

    class Meta:
        model = Incoming
        fields = [
            *("id", "message", "kind", "sender", "sender_name", "received_at", "subject"),
            *("body", "report", "attachments", "dismissed", "erased"),
        ]


class MessageSerializer(serializers.ModelSerializer[Message]):
    attachments = MailAttachmentSerializer(many=True)
    attempts = MailAttemptSerializer(many=True)
    incoming = IncomingMailSerializer(many=True)

    class Meta:
        model = Message
        fields = [
            *("id", "kind", "topic", "licensee_id", "to", "to_name", "subject", "body", "secret"),
            *("attachments", "message_id", "sha256", "queued_at", "state", "accepted_at"),
            *("server_reply", "due_at", "dismissed", "erased", "attempts", "incoming"),
        ]


class MailFilingSerializer(serializers.Serializer[Any]):
    message = serializers.IntegerField(min_value=1, max_value=2**63 - 1)


class MailRetriedSerializer(serializers.Serializer[Any]):
    retried = serializers.IntegerField(help_text="How many messages were queued again.")
