import re
from typing import Any

from django import forms

from accounts.models import Licensee
from complaints.models.cases import Complaint
from complaints.selectors.cases import visible_cases
from core.access import Actor
from core.forms import Paragraph
from rulebook.phrases import spell_distance
from stations.boxes import around
from stations.models.sites import SAME_TOWER_M, Tower
from stations.selectors.sites import towers
from stations.tower_finder import metres_from


class MergeForm(forms.Form):
    into: forms.Field = forms.Field()
    reason = forms.CharField(
        widget=Paragraph,
        max_length=5000,
        help_text="How you know that the two are one. It goes into the history of both.",
    )
    # The digest of the preview that is being confirmed.
    seen = forms.CharField(widget=forms.HiddenInput, required=False)


class LicenseeMergeForm(MergeForm):
    def __init__(self, *args: Any, actor: Actor, merged: Licensee, **options: Any) -> None:
        super().__init__(*args, **options)
        others = Licensee.objects.filter(merged_into=None).exclude(pk=merged.pk)
        self.fields["into"] = forms.ModelChoiceField(others, label="The licensee that stays")


class TowerMergeForm(MergeForm):
    def __init__(self, *args: Any, actor: Actor, merged: Tower, **options: Any) -> None:
        super().__init__(*args, **options)
        near = towers(actor).filter(around(*merged.position, SAME_TOWER_M))
        field = forms.ModelChoiceField(
            near.exclude(pk=merged.pk).order_by("name_key", "id"),
            label="The tower that stays",
            help_text=f"Only towers within about {spell_distance(SAME_TOWER_M)} are offered.",
        )
        field.label_from_instance = lambda one: (  # type: ignore[method-assign, assignment]
            f"{one} ({spell_distance(metres_from(one, merged.position))} away)"
        )
        self.fields["into"] = field


class CaseMergeForm(MergeForm):
    def __init__(self, *args: Any, actor: Actor, merged: Complaint, **options: Any) -> None:
        super().__init__(*args, **options)
        self._cases = visible_cases(actor).filter(licensee=merged.licensee_id)
        self.fields["into"] = forms.CharField(label="Number of the case that stays", max_length=60)

    def clean_into(self) -> Complaint:
        number = self.cleaned_data["into"]
        spellings = [number, number.upper()]
        if digits := re.fullmatch(r"(?:#|RF)?[ -]*([0-9]+)", number.upper()):
            spellings.append(f"RF-{digits[1]}")
        for spelling in spellings:
            if case := self._cases.filter(reference=spelling).first():
                return case
        raise forms.ValidationError("The licensee that received this case has none of that number.")
