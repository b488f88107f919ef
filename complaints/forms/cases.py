from typing import Any

from django import forms
from django.db.models import QuerySet

from accounts.models import Licensee, User
from accounts.selectors import workers
from complaints.models.cases import Complaint, Note
from complaints.services.decisions import overruling_outcomes
from core import fields
from core.forms import Paragraph, ReasonForm, VersionField
from rulebook.registry import ComplaintRule
from stations.models.sites import Transmitter

# The form's field for each optional question that a rule may ask.
_QUESTIONS = {"installed_on": "installed_date", "exclusion": "exclusion"}
DECIDING_FACTS = ("received_date", "latitude", "longitude", "uncertainty_m", *_QUESTIONS.values())


def workers_of(licensee_id: int) -> QuerySet[User]:
    return workers(licensee_id)


class FactsForm(forms.Form):
    complainant = forms.CharField(label="Who is complaining", max_length=200)
    received_date = fields.DateField(
        label="Received on", help_text="The day that any licensee first heard of it."
    )
    phone = forms.CharField(max_length=40, required=False, widget=forms.TelInput)
    email = forms.EmailField(label="E-mail", required=False, help_text="The receipt goes here.")
    description = forms.CharField(label="What is wrong", max_length=20_000, widget=Paragraph)
    installed_date = fields.DateField(label="Downconverter installed on", required=False)
    exclusion = forms.ChoiceField(required=False)
    address = forms.CharField(max_length=300, required=False)
    latitude = fields.LatitudeField(required=False, help_text="39.1028 or 39° 6′ 10″ N")
    longitude = fields.LongitudeField(required=False, help_text="-94.5969 or 94° 35′ 49″ W")
    uncertainty_m = fields.NumberField(
        label="Position is good to (m)",
        unit="m",
        required=False,
        min_value=0,
        max_value=10_000,
        help_text="Leave blank if it is exact.",
    )

    def __init__(self, *args: Any, rule: ComplaintRule, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.rule = rule
        self.fields["exclusion"] = forms.ChoiceField(
            label="Does an exclusion apply?",
            required=False,
            choices=[("", "None applies"), *rule.exclusions.items()],
        )
        for question, name in _QUESTIONS.items():
            if question not in rule.questions:
                del self.fields[name]

    @property
    def questions(self) -> list[forms.BoundField]:
        return [self[name] for name in _QUESTIONS.values() if name in self.fields]

    def clean(self) -> None:
        fields.clean_position(self)


class IntakeForm(FactsForm):
    def __init__(self, *args: Any, licensee: Licensee, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["complainant"].widget.attrs["autofocus"] = True
        self.fields["assignee"] = forms.ModelChoiceField(
            workers_of(licensee.pk), label="Assigned to", required=False, empty_label="Nobody yet"
        )


class CorrectionForm(FactsForm):
    version = VersionField()

    def __init__(self, *args: Any, case: Complaint, **kwargs: Any) -> None:
        initial = {name: getattr(case, name) for name in self.base_fields}
        super().__init__(*args, rule=case.law, initial=initial, **kwargs)
        # An imported case may have come without one.
        self.fields["description"].required = bool(case.description)


class AssignForm(forms.Form):
    def __init__(self, *args: Any, licensee_id: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["assignee"] = forms.ModelChoiceField(
            workers_of(licensee_id), label="Assigned to", required=False, empty_label="Nobody"
        )


class NoteForm(forms.ModelForm[Note]):
    class Meta:
        model = Note
        fields = ["text", "shared"]
        labels = {"text": "New note"}
        widgets = {"text": Paragraph({"rows": 2})}


class _TransmitterChoice(forms.ModelChoiceField[Transmitter]):
    def label_from_instance(self, obj: Transmitter) -> str:
        return f"{obj} ({obj.licensee}, on {obj.tower})"


class OffenderForm(forms.Form):
    evidence = forms.CharField(
        widget=Paragraph,
        max_length=5000,
        help_text="What shows it, such as an on/off test or a measurement. Trusted parties see it.",
    )

    def __init__(self, *args: Any, choices: QuerySet[Transmitter], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["transmitter"] = _TransmitterChoice(
            choices, label="The source", required=False, empty_label="Not known"
        )
        self.order_fields(["transmitter"])


class ReviewForm(ReasonForm):
    adopt = forms.TypedChoiceField(
        label="Decision",
        choices=[("yes", "Adopt what the rule says now"), ("no", "Keep the determination")],
        coerce="yes".__eq__,
        widget=forms.RadioSelect,
    )
    field_order = ["adopt"]


class OverruleForm(ReasonForm):
    def __init__(
        self, *args: Any, case: Complaint, choices: QuerySet[Licensee], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.fields["outcome"] = forms.ChoiceField(
            choices=[(one.value, one.label) for one in overruling_outcomes(case)],
            widget=forms.RadioSelect,
        )
        # Django's field for models would ask the database about any number that is posted.
        offered = {str(licensee.pk): licensee for licensee in choices}
        self.fields["licensees"] = forms.TypedMultipleChoiceField(
            choices=[(pk, str(licensee)) for pk, licensee in offered.items()],
            coerce=offered.__getitem__,
            label="Who pays or helps",
            required=False,
            widget=forms.CheckboxSelectMultiple,
            help_text="If nothing is owed, tick your own licensee to cover the case anyway.",
        )
        self.order_fields(["outcome", "licensees"])
