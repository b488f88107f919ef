from typing import Any

from django import forms

from core import fields
from core.forms import Paragraph, VersionField
from plans.services.checks import NEEDS_FILE
from rulebook.site_checks.facts import EvidenceKind

_GIVEN_BY = {
    EvidenceKind.FIELD_STRENGTH: "Engineer",
    EvidenceKind.STUDY: "Engineer",
    EvidenceKind.CONSENT: "Signed for the station by",
    EvidenceKind.AGREEMENT: "Agreed with",
    EvidenceKind.ACCEPTANCE: "Accepted by",
}


class EvidenceForm(forms.Form):
    version = VersionField()
    field_strength_dbu = fields.NumberField(
        label="Field strength (dBµV/m)",
        help_text="The strongest that the site, or its mobiles, put on the station's contour.",
    )
    given_by = forms.CharField(max_length=200)
    given_on = fields.DateField(label="Dated")
    file = forms.FileField(label="Document")
    note = forms.CharField(
        widget=Paragraph, max_length=5000, required=False, help_text="Any method, terms or limits."
    )

    def __init__(self, *args: Any, kind: EvidenceKind, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["given_by"].label = _GIVEN_BY[kind]
        self.fields["file"].required = kind in NEEDS_FILE
        if kind is EvidenceKind.ACCEPTANCE:
            self.fields["note"].help_text = "How you know that the change is right."
        if kind is not EvidenceKind.FIELD_STRENGTH:
            del self.fields["field_strength_dbu"]
