from typing import Any

from django import forms

from core import fields
from core.forms import Paragraph, ReasonForm
from plans.models.notices import PAPER_METHODS
from plans.models.plans import Plan
from stations.models.areas import AreaHolder
from stations.selectors.areas import all_holders


class HolderField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: AreaHolder) -> str:
        return f"{obj.name} (FRN {obj.frn})" if obj.frn else obj.name


class RecipientForm(ReasonForm):
    holder = HolderField(all_holders(), label="Licence holder", empty_label="Choose one")
    field_order = ["holder", "citation", "reason"]

    def __init__(self, *args: Any, plan: Plan, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        rules = [(o.citation, f"{o.citation}: {o.rule.text.title}") for o in plan.obligations.all()]
        self.fields["citation"] = forms.ChoiceField(label="Under", choices=rules)
        self.order_fields(self.field_order)


class PostingForm(forms.Form):
    method = forms.ChoiceField(label="How", choices=PAPER_METHODS)
    posted_on = fields.DateField(label="Day sent")
    tracking_number = forms.CharField(max_length=100, required=False)


class EarlierNoticeForm(PostingForm):
    particulars = forms.CharField(
        label="What was sent",
        help_text="Who sent what to whom, and where the copy is kept.",
        widget=Paragraph,
        max_length=5000,
    )


class ReceiptForm(forms.Form):
    receipt_on = fields.DateField(label="Day received")
    receipt_evidence = forms.CharField(
        label="What shows it",
        help_text="A return receipt, a fax log or an e-mail receipt, and where it is kept.",
        widget=Paragraph,
        max_length=5000,
    )
    overrules = forms.BooleanField(
        label="It was marked as not delivered by mistake, and did reach the recipient",
        required=False,
    )


class SendAgainForm(forms.Form):
    email = forms.EmailField(label="E-mail", required=False, max_length=254)
    attention = forms.CharField(label="For the attention of", required=False, max_length=200)
    postal_address = forms.CharField(widget=Paragraph, required=False, max_length=1000)
    by_post = forms.BooleanField(label="Make a letter to post instead of an e-mail", required=False)

    def ask_to_check(self, sentence: str) -> None:
        self.fields["is_checked"] = forms.BooleanField(
            label="I have checked the address above with the recipient or in ULS",
            help_text=sentence,
            error_messages={"required": "Check the address before this plan is sent to it."},
        )


class OutcomeForm(forms.Form):
    outcome = forms.CharField(label="What was done", widget=Paragraph, max_length=5000)


class ResponseForm(forms.Form):
    """What a recipient sends through its link."""

    name = forms.CharField(label="Your name", max_length=200)
    concern = forms.CharField(
        label="Your concern, if you have one",
        help_text="Say how to reach you.",
        widget=Paragraph,
        max_length=5000,
        required=False,
    )
