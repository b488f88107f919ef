from typing import Any

from django import forms

from accounts.choices import SERVICES, allows_policy, zone_choices
from accounts.models import Contact, Licensee
from accounts.services.licensees import COMMITMENTS
from core import values
from core.fields import ParsedField
from core.forms import Paragraph, VersionField
from core.models import SiteSettings
from rulebook.notices import notice_rules_for


class LicenseeForm(forms.ModelForm[Licensee]):
    version = VersionField()
    frn = ParsedField(parse=values.parse_frn, label="FCC Registration Number", required=False)
    services = forms.MultipleChoiceField(
        label="Radio services",
        choices=list(SERVICES.items()),
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="Its users see only the rules and fields of these. With none, they see all.",
    )
    time_zone = forms.ChoiceField(
        choices=lambda: zone_choices("That of its first tower"), required=False
    )

    class Meta:
        model = Licensee
        fields = ["name", "frn", "services", "postal_address", "phone", "time_zone"]
        widgets = {"postal_address": Paragraph}


class CommitmentsForm(forms.ModelForm[Licensee]):
    version = VersionField()

    class Meta:
        model = Licensee
        fields = COMMITMENTS
        help_texts = {
            "voluntary_policy": "We remedy, and share the cost of, complaints that we would owe "
            "but for the rule's two cut-off dates. The legal outcome stays “not owed”. "
            "A change reassesses the open cases."
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if not allows_policy(self.instance.services):
            del self.fields["voluntary_policy"]


class ContactForm(forms.ModelForm[Contact]):
    version = VersionField()

    class Meta:
        model = Contact
        fields = ["name", "email", "phone", "gets_case_mail", "is_coordinator"]
        help_texts = {"name": "A person or a desk."}

    def __init__(self, *args: Any, licensee: Licensee, **options: Any) -> None:
        super().__init__(*args, **options)
        if not any(map(notice_rules_for, licensee.services or SERVICES)):
            del self.fields["is_coordinator"]


class ConfirmContactForm(forms.Form):
    version = VersionField()


class SettingsForm(forms.ModelForm[SiteSettings]):
    version = VersionField()

    class Meta:
        model = SiteSettings
        fields = ["online_maps", "border_km", "newcomer_days"]
        help_texts = {
            "border_km": "The rule names no distance; this is the product's reading.",
            "newcomer_days": "Stations whose windows open this close together share a cost.",
        }
