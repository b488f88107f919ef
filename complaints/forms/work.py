"""The forms of case work. Their user is on the phone, so each asks little and defaults the rest."""

from typing import Any

from django import forms
from django.conf import settings
from django.utils.html import format_html

from complaints.models.cases import Closure, Complaint
from complaints.models.work import (
    CONTACTS,
    LONGEST_TEXT,
    ActivityKind,
    Decision,
    Result,
    Unit,
    remedy_names,
)
from complaints.selectors.work import FIXED_STEPS, Work
from complaints.services.work.closing import CLOSURES, obstacle_to
from core.fields import DateField, NumberField, PowerField
from core.forms import Paragraph


def _text(label: str, *, required: bool = False, help_text: str = "") -> forms.CharField:
    return forms.CharField(
        label=label,
        widget=Paragraph,
        max_length=LONGEST_TEXT,
        required=required,
        help_text=help_text,
    )


def _day(label: str = "Date") -> DateField:
    return DateField(label=label, required=False, help_text="Leave it blank for today.")


def _notify(label: str) -> forms.BooleanField:
    return forms.BooleanField(label=label, required=False, initial=True)


class CaseForm(forms.Form):
    def __init__(self, case: Complaint, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.case = case
        if not case.email:
            self.fields.pop("notify", None)


class ContactForm(CaseForm):
    kind = forms.ChoiceField(
        label="What happened",
        choices=[(kind.value, kind.label) for kind in CONTACTS],
        initial=ActivityKind.CALL,
        widget=forms.RadioSelect,
    )
    text = _text("What was said")
    on = _day()


class VoidRemedyForm(CaseForm):
    reason = _text("What is wrong with it", required=True)
    notify = _notify("If the complainant was e-mailed about it, send them a correction")


class VisitForm(CaseForm):
    text = _text("What was found", required=True)
    on = _day()


class MeasurementForm(CaseForm):
    value = NumberField(label="Reading")
    unit = forms.ChoiceField(choices=Unit.choices)
    text = _text("What was measured, and where", required=True)
    on = _day()


class RemedyForm(CaseForm):
    kind = forms.ChoiceField(label="Remedy")
    result = forms.ChoiceField(choices=Result.choices, initial=Result.PENDING)
    text = _text(
        "What was done", help_text="Record a power cut in the transmitter's power history too."
    )
    on = _day()
    notify = _notify("If it worked, e-mail the complainant to confirm")

    def __init__(self, case: Complaint, *args: Any, **kwargs: Any) -> None:
        super().__init__(case, *args, **kwargs)
        names = remedy_names(case.law)
        self.fields["kind"] = forms.ChoiceField(label="Remedy", choices=list(names.items()))


class ResultForm(CaseForm):
    result = forms.ChoiceField(
        choices=[choice for choice in Result.choices if choice[0] != Result.PENDING],
        widget=forms.RadioSelect,
    )
    text = _text("What was found")
    on = _day()
    notify = _notify("If it worked, e-mail the complainant to confirm")


class ResolveForm(CaseForm):
    text = _text("What fixed it", required=True)
    on = _day()
    notify = _notify("E-mail the complainant to confirm")


class VerdictForm(CaseForm):
    text = _text("What they said")
    on = _day()


class AdviceForm(CaseForm):
    by_post = forms.BooleanField(label="I have printed it and will post it", required=False)

    def __init__(self, case: Complaint, *args: Any, **kwargs: Any) -> None:
        super().__init__(case, *args, **kwargs)
        self.fields["by_post"].required = not case.email


class CloseForm(CaseForm):
    kind = forms.ChoiceField()
    reason = _text("Reason", help_text="For the record. It is not sent to the complainant.")
    duplicate_of = forms.CharField(
        label="If a duplicate, the case that stays", max_length=60, required=False
    )
    on = _day()
    notify = _notify("E-mail the complainant that the case is closed")

    def __init__(self, work: Work, *args: Any, only_resolved: bool) -> None:
        case = work.case
        super().__init__(case, *args)
        self.fields["kind"] = forms.ChoiceField(
            label="Close it as",
            choices=[
                (kind, format_html("{} <small>{}</small>", label, obstacle_to(work, kind)))
                for kind, label in CLOSURES
                if kind == Closure.RESOLVED or not only_resolved
            ],
            initial=Closure.RESOLVED if case.step in FIXED_STEPS else None,
            widget=forms.RadioSelect,
        )
        if only_resolved:
            del self.fields["duplicate_of"]


class ReopenForm(CaseForm):
    reason = _text("Reason", required=True)
    notify = _notify("E-mail the complainant that the case is open again")


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(upload, initial) for upload in data or [None]]


class AttachForm(CaseForm):
    file = FilesField(label="Photos or documents")
    caption = forms.CharField(max_length=300, required=False)

    def __init__(self, case: Complaint, *args: Any, **kwargs: Any) -> None:
        super().__init__(case, *args, **kwargs)
        self.fields["file"].help_text = f"Up to {settings.RFDOCKET_UPLOAD_LIMIT_MB} MB each."


class GiveUpForm(CaseForm):
    reason = _text("Why no remedy is left", required=True)


class DecisionForm(CaseForm):
    decision = forms.ChoiceField(choices=Decision.choices, widget=forms.RadioSelect)
    reason = _text("Reason", required=True)


class StopForm(CaseForm):
    on = _day("Stopped on")
    notify = _notify("E-mail the complainant to ask whether the interference is gone")


class ResumeForm(CaseForm):
    on = _day("Back on the air on")
    watts = PowerField(
        label="Power (W)", required=False, help_text="Leave it blank for the power that it had."
    )
    notify = _notify("E-mail the complainant")


class AnswerForm(forms.Form):
    """The complainant's own. The button that they press is the answer."""

    answer = forms.ChoiceField(
        choices=[
            (kind.value, kind.label) for kind in (ActivityKind.CONFIRMED, ActivityKind.NOT_FIXED)
        ]
    )
    text = _text("Anything you would like to add")
