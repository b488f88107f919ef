from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.text import Truncator

from core.forms import Paragraph, VersionField
from plans.models.decisions import Meaning
from plans.models.notices import Recipient
from plans.models.plans import Plan
from plans.selectors.answers import Answer
from rulebook.phrases import spell_count
from stations.models.areas import ServiceArea


def _reason(label: str, help_text: str) -> forms.CharField:
    return forms.CharField(label=label, help_text=help_text, widget=Paragraph, max_length=5000)


def _boxes(label: str, choices: list[tuple[int, str]], noun: str) -> forms.Field:
    return forms.TypedMultipleChoiceField(
        label=label,
        choices=choices,
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        error_messages={
            "required": f"Select at least one {noun}.",
            "invalid_choice": f"One {noun} no longer awaits a decision. Check the list again.",
        },
    )


class AttestForm(forms.Form):
    reason = _reason("How you know", "Such as the search that you made in ULS, and its date.")
    version = VersionField()


class UnknownAreasForm(forms.Form):
    notify = forms.TypedChoiceField(
        label="Decision",
        coerce=lambda choice: choice == "yes",
        widget=forms.RadioSelect,
        error_messages={"required": "Choose whether to notify them."},
    )
    reason = _reason("What the decision rests on", "It goes on each certificate of service.")
    version = VersionField()

    def __init__(
        self,
        *args: Any,
        plans: Sequence[Plan],
        areas: Sequence[ServiceArea],
        may_rule_out: bool,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.fields["plans"] = _boxes("Plans", [(plan.pk, plan.name) for plan in plans], "plan")
        licenses = [(a.pk, f"{a.holder}, {a.call_sign}. {a.unplaced}".strip()) for a in areas]
        self.fields["area_ids"] = _boxes("Licenses", licenses, "license")
        choices = [("yes", "Notify their holders")]
        if may_rule_out:
            choices.append(("no", "I attest that these licenses are out of reach of these sites"))
        if isinstance(field := self.fields["notify"], forms.ChoiceField):
            field.choices = choices
        self.order_fields(["area_ids", "plans", "notify", "reason"])


class ReleaseForm(forms.Form):
    reason = _reason("Why they need no notice", "It goes on each certificate of service.")

    def __init__(self, *args: Any, recipients: Sequence[Recipient], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [
            (each.pk, f"{each}, from {each.plan} under {each.citation}. {each.why_it_left}")
            for each in recipients
        ]
        self.fields["recipients"] = _boxes("Recipients", choices, "recipient")
        self.order_fields(["recipients", "reason"])


class AnswerForm(forms.Form):
    meaning = forms.ChoiceField(
        label="What does it show?",
        widget=forms.RadioSelect,
        error_messages={"required": "Choose what it shows."},
    )
    note = forms.CharField(widget=Paragraph, max_length=5000, required=False)

    def __init__(
        self, *args: Any, may_be_receipt: bool, others: Sequence[Answer], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        if others:
            self.fields["for_all"] = forms.BooleanField(
                label=f"The same for {spell_count(len(others), 'other notice')} it may be about",
                help_text=Truncator(", ".join(each.notice.number for each in others)).chars(200),
                required=False,
            )
        if isinstance(field := self.fields["meaning"], forms.ChoiceField):
            field.choices = [
                c for c in Meaning.choices if may_be_receipt or c[0] != Meaning.RECEIPT
            ]
