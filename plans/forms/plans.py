from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.text import capfirst

from accounts.models import Licensee
from core import fields
from core.forms import Paragraph, ReasonForm, VersionField
from plans.models.plans import Plan, PlanClass, PlanService
from plans.parameters import FIGURES, TEXTS

_PLAN = ("The plan", "", ("licensee", "name", "start_date", "transmitter_name", "station_class"))
_PLACE = ("Where", "", ("latitude", "longitude", "tower_name"))
# For each service: a heading, a hint, and the fields beneath.
SECTIONS = {
    PlanService.WCS: (
        _PLAN,
        _PLACE,
        (
            "Technical parameters",
            "You can save without these, but no notice goes until they are in.",
            ("peak_eirp_w", "antenna_height_m", "lower_mhz", "upper_mhz"),
        ),
        (
            "Reach",
            "Licensees are notified where their areas touch the contour, the coverage or the link.",
            ("far_end_latitude", "far_end_longitude", "coverage_km"),
        ),
        (
            "Further parameters",
            "Satellite radio licensees are owed these too. They go into every notice where known.",
            (
                *("average_eirp_w", "emissions", "ground_elevation_m", "downtilt_deg"),
                *("azimuth_pattern", "elevation_pattern", "flux_increase_db"),
            ),
        ),
    ),
    PlanService.MHZ_700: (
        _PLAN,
        _PLACE,
        (
            "Technical parameters",
            "A 700 MHz plan sends no notices. These are for its site checks.",
            ("erp_w", "haat_m", "lower_mhz", "upper_mhz"),
        ),
        ("Its mobiles", "", ("mobile_lower_mhz", "mobile_upper_mhz", "mobile_erp_w")),
    ),
}


def _parameter(name: str) -> forms.Field:
    label = capfirst(str(getattr(Plan._meta.get_field(name), "verbose_name", name)))
    if name in TEXTS:
        widget = Paragraph({"rows": 2}) if name.endswith("pattern") else None
        return forms.CharField(label=label, help_text=TEXTS[name], required=False, widget=widget)
    figure = FIGURES[name]
    kind = fields.PowerField if figure.is_power else fields.NumberField
    return kind(unit=figure.unit, label=label, help_text=figure.help, required=False)


class PlanForm(forms.Form):
    licensee = forms.ModelChoiceField(Licensee.objects.filter(merged_into=None), empty_label=None)
    name = forms.CharField(label="Plan name", max_length=200, help_text="Recipients see it.")
    start_date = fields.DateField(label="Planned start")
    transmitter_name = forms.CharField(
        label="Transmitter", max_length=200, help_text="A new name, or one of yours on file."
    )
    station_class = forms.ChoiceField(choices=PlanClass.choices)
    tower_name = forms.CharField(label="Tower", max_length=200, help_text="Name or ASR number.")
    latitude = fields.LatitudeField(help_text="Such as 39.1 or 39° 6′ 0″ N.")
    longitude = fields.LongitudeField(help_text="Such as -94.6 or 94° 36′ 0″ W.")
    far_end_latitude = fields.LatitudeField(label="Far end of a link: latitude", required=False)
    far_end_longitude = fields.LongitudeField(label="Far end of a link: longitude", required=False)
    version = VersionField()

    def __init__(
        self, *args: Any, service: str, asks_licensee: bool = False, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self._sections = SECTIONS[PlanService(service)]
        names = [name for *_, names in self._sections for name in names] + ["version"]
        self.fields = {
            name: self.fields.get(name) or _parameter(name)
            for name in names
            if asks_licensee or name != "licensee"
        }
        if service == PlanService.WCS:
            classes = [choice for choice in PlanClass.choices if choice[0] != PlanClass.CONTROL]
            self.fields["station_class"] = forms.ChoiceField(choices=classes)

    def sections(self) -> Iterator[tuple[str, str, list[forms.BoundField]]]:
        for heading, hint, names in self._sections:
            yield heading, hint, [self[name] for name in names if name in self.fields]


class StartForm(forms.Form):
    started_on = fields.DateField(label="First day on the air")
    reason = forms.CharField(
        label="Reason, if the start was early",
        help_text="An early start can be recorded, since it happened, and it stays flagged.",
        widget=Paragraph,
        max_length=5000,
        required=False,
    )


class CancelForm(ReasonForm):
    tell_recipients = forms.BooleanField(
        label="Tell those who had notice that it will not go ahead",
        help_text="They get a short e-mail, or a letter for you to print, without your reason.",
        initial=True,
        required=False,
    )


class ApprovalForm(forms.Form):
    version = VersionField()
    # The template draws this one itself.
    fingerprint = forms.CharField(max_length=64, required=False)
    reason = forms.CharField(
        label="Why send the notices while a site check fails?",
        help_text="The start is not cleared until the check is.",
        widget=Paragraph,
        max_length=5000,
        required=False,
    )


class ClosureForm(forms.Form):
    day = fields.DateField()
    name = forms.CharField(label="Reason", max_length=200, help_text="Such as: Snow.")
