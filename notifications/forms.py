from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.formats import date_format
from django.utils.timezone import localtime

from notifications.models import Message


class FilingForm(forms.Form):
    def __init__(self, *args: Any, candidates: Sequence[Message]) -> None:
        super().__init__(*args)
        by_id = {str(message.pk): message for message in candidates}
        choices = [
            (pk, f"{message.to}, {date_format(localtime(message.queued_at))}: {message.subject}")
            for pk, message in by_id.items()
        ]
        self.fields["message"] = forms.TypedChoiceField(
            label="The message that it answers",
            choices=[("", "Choose one"), *choices],
            coerce=by_id.__getitem__,
            help_text="Recent messages, with those to this sender first.",
        )
