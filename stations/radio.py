"""What a transmitter of each radio service has, and what its power is called."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from accounts.models import Licensee
from core.access import Actor
from rulebook.complaint_rule import ComplaintRule
from rulebook.phrases import spell_number
from rulebook.registry import COMPLAINT_RULES, DEFAULT_RULE

DEFAULT_SERVICE = DEFAULT_RULE.service
DEFAULT_CLASS = "fixed"
# The fields of a transmitter that only a service with antenna patterns shows.
BROADCAST_DETAILS = ("frequency_mhz", "facility_id", "directional", "pattern")


@dataclass(frozen=True)
class RadioService:
    code: str
    label: str
    power_label: str
    power_unit: str
    power_column: str
    watts_per_unit: float = 1.0
    station_classes: Mapping[str, str] = field(default_factory=dict)
    events: Mapping[str, str] = field(default_factory=dict)
    allows_pattern: bool = False
    rule: ComplaintRule | None = None

    @classmethod
    def under(cls, rule: ComplaintRule) -> "RadioService":
        return cls(
            rule.service,
            rule.service,
            rule.power_label,
            rule.power_unit,
            rule.power_column,
            rule.watts_per_unit,
            rule.station_classes,
            rule.window_events,
            rule.allows_pattern,
            rule,
        )

    # Rounding keeps 0.165 kW from becoming 165.00000000000003 W, and so a rise in power.
    def to_watts(self, power: float) -> float:
        return power if self.watts_per_unit == 1 else round(power * self.watts_per_unit, 6)

    def from_watts(self, watts: float) -> float:
        return watts if self.watts_per_unit == 1 else round(watts / self.watts_per_unit, 9)

    def spell(self, watts: float) -> str:
        if watts == 0:
            return "Off the air"
        return f"{spell_number(self.from_watts(watts), 4)} {self.power_unit}"


_WITHOUT_COMPLAINT_RULE = RadioService(
    "700MHz",
    "700 MHz",
    "ERP",
    "W",
    "erp_kw",
    station_classes={
        "fixed": "Fixed",
        "land": "Land (base)",
        "control": "Control",
        "mobile": "Mobile",
    },
)
SERVICES = {
    service.code: service
    for service in (*map(RadioService.under, COMPLAINT_RULES.values()), _WITHOUT_COMPLAINT_RULE)
}
# A file has one column for each kind of power, in the unit of the first service that uses it.
POWER_COLUMNS = {service.power_column: service for service in reversed(SERVICES.values())}
SERVICE_CHOICES = [(service.code, service.label) for service in SERVICES.values()]
CLASS_CHOICES = list(
    {k: v for s in SERVICES.values() for k, v in s.station_classes.items()}.items()
)
EVENT_CHOICES = list({k: v for s in SERVICES.values() for k, v in s.events.items()}.items())


def services_for(actor: Actor) -> list[RadioService]:
    """The services whose fields an actor sees: its licensee's, or all if that is in none."""
    licensee: Licensee | None = getattr(actor, "licensee", None)
    own = [service for service in SERVICES.values() if licensee and licensee.operates(service.code)]
    return own or list(SERVICES.values())


def columns_of(services: Collection[RadioService]) -> tuple[str, ...]:
    """The columns of a file of transmitters in these services."""
    has_classes = any(service.station_classes for service in services)
    has_events = any(service.events for service in services)
    has_patterns = any(service.allows_pattern for service in services)
    return (
        *("licensee", "transmitter", "service"),
        *(["station_class"] if has_classes else []),
        *("tower", "latitude", "longitude", "effective_date"),
        *dict.fromkeys(service.power_column for service in services),
        *(["event"] if has_events else []),
        "tower_asr",
        *(BROADCAST_DETAILS if has_patterns else []),
    )
