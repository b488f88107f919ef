import re
from decimal import Decimal
from typing import Any

from django import forms

from complaints.models.costs import CENT
from core.fields import DateField
from core.forms import Paragraph, VersionField

_ANSWERS = ("accept_all", "accept", "dispute")
_NO_DETAILS = "Leave out the complainant's personal details."


class _ChosenField(forms.Field):
    """Each value is an id and the cents that were shown, so nobody accepts an unseen figure."""

    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> dict[int, Decimal]:
        chosen = {}
        for each in value or ():
            if not (match := re.fullmatch(r"([0-9]{1,18}):([0-9]{1,18})", each)):
                raise forms.ValidationError("Choose from the list.")
            chosen[int(match[1])] = int(match[2]) * CENT
        return chosen


class PendingAnswerForm(forms.Form):
    # All that awaits acceptance, in cents.
    version = VersionField(min_value=0, max_value=10**18)
    chosen = _ChosenField(required=False)
    answer = forms.ChoiceField(choices=[(answer, answer) for answer in _ANSWERS])
    comment = forms.CharField(
        label="Reason for a dispute",
        widget=Paragraph,
        required=False,
        max_length=5000,
        help_text=f"Needed only for a dispute. The other licensee reads it. {_NO_DETAILS}",
    )

    def clean(self) -> None:
        data = self.cleaned_data
        if "answer" not in data or "chosen" not in data or "version" not in data:
            raise forms.ValidationError("Choose from the list, and press one of the buttons.")
        if data["answer"] != "accept_all" and not data["chosen"]:
            raise forms.ValidationError("Select at least one change first.")
        selected = sum(data["chosen"].values()) * 100
        if data["answer"] == "accept_all" and selected and selected != data["version"]:
            raise forms.ValidationError("You selected some but pressed Accept all. Choose one.")
        if data["answer"] != "dispute" and data.get("comment"):
            self.add_error("comment", "You wrote a dispute but pressed Accept. Choose one.")


class LinkPendingAnswerForm(PendingAnswerForm):
    name = forms.CharField(label="Your name", max_length=80)


class DisputeReplyForm(forms.Form):
    comment = forms.CharField(
        label="Your reply", widget=Paragraph, max_length=5000, help_text=_NO_DETAILS
    )


class RemovedClaimsForm(forms.Form):
    # What was removed, in cents.
    version = VersionField(min_value=0, max_value=10**18)


class SendStatementForm(forms.Form):
    first = DateField(label="From")
    last = DateField(label="To")
    addressee = forms.CharField(max_length=200, help_text="A person or a department.")
    email = forms.EmailField(label="E-mail", max_length=254)
    how_to_pay = forms.CharField(
        widget=Paragraph,
        required=False,
        max_length=2000,
        help_text="Such as where to mail a check. It is offered again next time.",
    )

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", "The period ends before it starts.")
