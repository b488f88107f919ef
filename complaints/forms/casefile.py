"""Asking for a complaint log, and for an erasure."""

from typing import Any

from django import forms
from django.db.models import QuerySet

from complaints.models.cases import Complaint
from complaints.models.work import LONGEST_TEXT
from core.fields import DateField
from core.forms import Paragraph
from stations.models.sites import Transmitter


class LogForm(forms.Form):
    transmitter = forms.ModelChoiceField(Transmitter.objects.none())
    first = DateField(label="Received from", required=False)
    last = DateField(label="To", required=False)
    anonymous = forms.BooleanField(label="Leave out personal details", required=False)

    def __init__(self, stations: QuerySet[Transmitter], *args: Any) -> None:
        super().__init__(*args)
        self.fields["transmitter"] = forms.ModelChoiceField(
            stations, label="Station", empty_label="Choose one"
        )


class EraseForm(forms.Form):
    reason = forms.CharField(widget=Paragraph, max_length=LONGEST_TEXT)
    also = forms.CharField(
        label="Other names or words to erase",
        widget=Paragraph,
        required=False,
        max_length=LONGEST_TEXT,
        help_text="One on each line, such as a relative who is named in a note.",
    )
    keep = forms.TypedMultipleChoiceField()
    understood = forms.BooleanField(label="I understand that this cannot be undone")

    def __init__(self, case: Complaint, *args: Any) -> None:
        super().__init__(*args)
        files = case.attachments.select_related("file").order_by("id")
        self.fields["keep"] = forms.TypedMultipleChoiceField(
            label="Files to keep",
            choices=[(each.pk, each.file.name) for each in files],
            coerce=int,
            required=False,
            widget=forms.CheckboxSelectMultiple,
            help_text="Tick only those that show nothing personal. The rest are deleted.",
        )
        if not files:
            del self.fields["keep"]

    def clean_also(self) -> list[str]:
        return [line for line in self.cleaned_data["also"].splitlines() if line.strip()]
