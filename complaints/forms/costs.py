from decimal import Decimal
from typing import Any, Self

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict

from accounts.models import Licensee
from complaints.models.costs import CENT, Answer, SplitMethod
from complaints.selectors.statements import Period
from core.fields import DateField, MoneyField
from core.forms import Paragraph, VersionField


class _PaidByForm(forms.Form):
    def __init__(self, *args: Any, payers: QuerySet[Licensee], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if isinstance(field := self.fields.get("paid_by"), forms.ModelChoiceField):
            field.queryset = payers


class OutlayForm(_PaidByForm):
    description = forms.CharField(
        label="What it was for",
        max_length=200,
        help_text="Other licensees read this on their statements.",
    )
    amount = MoneyField(label="Amount ($)", min_value=CENT)
    spent_on = DateField(label="Paid on")


class CostForm(OutlayForm):
    paid_by = forms.ModelChoiceField(Licensee.objects.none(), empty_label=None)


class RefundForm(_PaidByForm):
    paid_by = forms.ModelChoiceField(Licensee.objects.none(), empty_label=None, label="Refunded by")
    refunded_on = DateField()


class AnswerForm(forms.Form):
    # The share in cents, so that nobody accepts a figure that they have not seen.
    version = VersionField(min_value=0, max_value=10**15)
    # And what is pending on the case, which accepting the share accepts too.
    pending = VersionField(min_value=0, max_value=10**15)
    answer = forms.ChoiceField(
        label="Your answer",
        choices=[(Answer.ACCEPTED, "We accept our share"), (Answer.DISPUTED, "We dispute it")],
        widget=forms.RadioSelect,
    )
    comment = forms.CharField(
        widget=Paragraph,
        required=False,
        max_length=5000,
        help_text="Needed for a dispute. The other licensees on the case can read it.",
    )

    @classmethod
    def showing(cls, data: QueryDict | None, share: Decimal, pending: Decimal) -> Self:
        return cls(data, initial={"version": int(share * 100), "pending": int(pending * 100)})

    def add_error(self, field: str | None, error: Any) -> None:
        """A page that refuses an answer shows today's figures, so the next answer is to those."""
        super().add_error(field, error)
        self.data = {**dict(self.data.items()), "pending": self.initial.get("pending")}

    def answers(self) -> dict[str, Any]:
        data = self.cleaned_data
        amount = None if data["version"] is None else data["version"] * CENT
        pending = None if data["pending"] is None else data["pending"] * CENT
        return {
            "answer": data["answer"],
            "comment": data["comment"],
            "amount": amount,
            "pending": pending,
        }


class LinkAnswerForm(AnswerForm):
    name = forms.CharField(label="Your name", max_length=80)


class JoinForm(forms.Form):
    answer = forms.ChoiceField(
        label="Your answer",
        choices=[("join", "We will share the cost of this case"), ("decline", "We decline")],
        widget=forms.RadioSelect,
    )
    name = forms.CharField(label="Your name", max_length=80)


class ReplyForm(forms.Form):
    reply = forms.CharField(widget=Paragraph, max_length=5000, help_text="It goes by e-mail.")


class PeriodForm(forms.Form):
    licensee = forms.ModelChoiceField(Licensee.objects.none(), required=False, empty_label=None)
    first = DateField(label="From", required=False)
    last = DateField(label="To", required=False)

    def __init__(self, *args: Any, holders: QuerySet[Licensee] | None, **kwargs: Any) -> None:
        """Only an administrator has `holders` to choose from."""
        super().__init__(*args, **kwargs)
        if holders is None:
            del self.fields["licensee"]
        elif isinstance(field := self.fields["licensee"], forms.ModelChoiceField):
            field.queryset = holders

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", "The period ends before it starts.")

    def period(self, licensee: Licensee | None = None) -> Period:
        """The default one, if what was typed is refused."""
        data = self.cleaned_data if self.is_valid() else {}
        return Period.between(data.get("first"), data.get("last"), licensee)


class PaymentForm(forms.Form):
    payer = forms.ModelChoiceField(Licensee.objects.none(), empty_label=None, label="Paid by")
    amount = MoneyField(label="Amount ($)", min_value=CENT)
    paid_on = DateField()
    reference = forms.CharField(
        max_length=200, required=False, help_text="Such as a check or transfer number."
    )

    def __init__(self, *args: Any, sides: tuple[Licensee, Licensee], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if isinstance(field := self.fields["payer"], forms.ModelChoiceField):
            field.queryset = Licensee.objects.filter(pk__in=[side.pk for side in sides])


class AgreementForm(forms.Form):
    method = forms.ChoiceField(
        label="Costs are split", choices=SplitMethod.choices, widget=forms.RadioSelect
    )
    effective_from = DateField(label="For complaints received from")
    note = forms.CharField(
        required=False, max_length=2000, help_text="Where the agreement is written down."
    )

    def __init__(self, *args: Any, licensees: QuerySet[Licensee], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._licensees = {f"percent_{licensee.pk}": licensee for licensee in licensees}
        for name, licensee in self._licensees.items():
            self.fields[name] = forms.DecimalField(
                label=f"{licensee} (%)",
                required=False,
                min_value=0,
                max_value=100,
                decimal_places=2,
                help_text="Only for fixed percentages.",
            )

    def percentages(self) -> dict[Licensee, Decimal]:
        given = ((who, self.cleaned_data[name]) for name, who in self._licensees.items())
        return {licensee: percent for licensee, percent in given if percent is not None}
