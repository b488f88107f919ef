"""Forms for towers, transmitters and power. Each has only the fields of its radio service."""

from typing import Any

from django import forms

from accounts.models import Licensee
from accounts.selectors import maintainable_licensees
from core import fields
from core.access import Actor
from core.forms import Paragraph, VersionField
from rulebook.notices import notice_rules_for
from stations import radio
from stations.patterns import parse_pattern

POSITION_HELP = "Decimal degrees, or degrees, minutes and seconds."


class TowerForm(forms.Form):
    name = forms.CharField(max_length=200)
    asr_number = forms.CharField(
        label="ASR number",
        max_length=7,
        required=False,
        help_text="Its seven-digit FCC registration, if it has one.",
    )
    latitude = fields.LatitudeField(help_text=POSITION_HELP)
    longitude = fields.LongitudeField(help_text="West is negative, or ends in W.")
    version = VersionField()


class ServiceForm(forms.Form):
    """Draws its fields in `sections`, and drops those that its service does not have."""

    sections: dict[str, tuple[str, ...]] = {}
    version = VersionField()

    def __init__(self, *args: Any, service: radio.RadioService, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.service = service
        wanted = {
            "station_class": bool(service.station_classes),
            "event": bool(service.events),
            **dict.fromkeys(radio.BROADCAST_DETAILS, service.allows_pattern),
            **dict.fromkeys(("historic", "reason"), bool(notice_rules_for(service.code))),
        }
        drawn = {"version"}.union(*self.sections.values())
        self.fields = {n: f for n, f in self.fields.items() if n in drawn and wanted.get(n, True)}
        if "station_class" in self.fields:
            self.fields["station_class"] = forms.ChoiceField(
                choices=service.station_classes.items()
            )
        if "event" in self.fields:
            self.fields["event"] = forms.ChoiceField(
                choices=[("", "Neither"), *service.events.items()],
                required=False,
                help_text="Either opens a one-year window. A station's first day always does.",
            )
        if "watts" in self.fields:
            self.fields["watts"] = fields.PowerField(
                label=f"{service.power_label} ({service.power_unit})",
                unit=service.power_unit,
                help_text=self.fields["watts"].help_text,
            )

    def clean_watts(self) -> float:
        return self.service.to_watts(self.cleaned_data["watts"])

    def drawn_sections(self) -> list[tuple[str, list[forms.BoundField]]]:
        found = {
            heading: [self[name] for name in names if name in self.fields]
            for heading, names in self.sections.items()
        }
        return [(heading, bound) for heading, bound in found.items() if bound]


class _Power(ServiceForm):
    effective_date = fields.DateField(label="From")
    watts = forms.FloatField(help_text="0 is off the air. You may type W, kW, dBW or dBm.")
    event = forms.ChoiceField()
    historic = forms.BooleanField(
        label="This is history: it happened before the transmitter was put on file here",
        required=False,
    )
    reason = forms.CharField(
        label="Or, why it went ahead without a plan",
        widget=Paragraph,
        max_length=5000,
        required=False,
        help_text="It is then flagged for good. Only your licensee sees the flag and the reason.",
    )


class _Place(ServiceForm):
    name = forms.CharField(max_length=200, help_text="Its call sign, or your own name for it.")
    station_class = forms.ChoiceField()
    frequency_mhz = fields.NumberField(label="Frequency (MHz)", unit="MHz", required=False)
    facility_id = forms.CharField(label="FCC facility ID", max_length=9, required=False)
    tower = forms.CharField(
        max_length=200,
        help_text="A name or an ASR number. A tower that is not on file is added.",
        widget=forms.TextInput({"list": "towers", "autocomplete": "off"}),
    )
    latitude = fields.LatitudeField(required=False, help_text=POSITION_HELP)
    longitude = fields.LongitudeField(
        required=False, help_text="Leave both empty to use the position of a tower on file."
    )
    directional = forms.BooleanField(label="The antenna is directional", required=False)
    pattern = fields.ParsedField(
        label="Antenna pattern",
        parse=parse_pattern,
        empty_value=(),
        widget=Paragraph,
        required=False,
        help_text="Bearings from true north, each with its relative field: 0 1.0; 90 0.6; "
        "180 0.2; 270 0.6. With no pattern, the greatest ERP counts in every direction.",
    )

    def clean(self) -> dict[str, Any]:
        fields.clean_position(self)
        if "pattern" in self.cleaned_data:
            self.cleaned_data["pattern"] = list(self.cleaned_data["pattern"])
        return self.cleaned_data


_IDENTITY = ("licensee", "name", "station_class", "frequency_mhz", "facility_id")
_PLACE = {"Place": ("tower", "latitude", "longitude")}
_ANTENNA = {"Antenna": ("directional", "pattern")}
_NOTICE = {"Advance notice": ("historic", "reason")}


class NewTransmitterForm(_Place, _Power):
    sections = {
        "Transmitter": _IDENTITY,
        **_PLACE,
        "First power": ("watts", "effective_date"),
        **_ANTENNA,
        **_NOTICE,
    }
    licensee = forms.ModelChoiceField(Licensee.objects.none(), empty_label=None)
    effective_date = fields.DateField(
        label="On the air since",
        required=False,
        help_text="This opens its first one-year window. Leave it empty if nobody knows.",
    )

    def __init__(self, *args: Any, actor: Actor, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["watts"].help_text = "You may type W, kW, dBW or dBm."
        self.fields["licensee"] = forms.ModelChoiceField(
            maintainable_licensees(actor), empty_label=None, initial=actor.licensee_id
        )


class CorrectionForm(_Place):
    sections = {"Transmitter": _IDENTITY, **_PLACE, **_ANTENNA}


class MoveForm(_Place, _Power):
    sections = {
        "New place": _PLACE["Place"],
        "From the move on": ("effective_date", "watts", "name"),
        **_ANTENNA,
        **_NOTICE,
    }
    effective_date = fields.DateField(label="First day at the new place")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["watts"].help_text = "You may type W, kW, dBW or dBm."


class PowerForm(_Power):
    sections = {"Power": ("effective_date", "watts", "event"), **_NOTICE}


class OnAirDateForm(forms.Form):
    effective_date = fields.DateField(label="On the air since")
    version = VersionField()
