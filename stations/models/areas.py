"""BRS, EBS and SDARS licences: who holds them, and where."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.urls import reverse

from core.days import earliest_today
from core.models import Versioned
from core.text import name_key
from rulebook.geography import counties as outlines
from rulebook.geography.areas import INCUMBENT_RADIUS_KM, Area, Circle
from rulebook.geography.geojson import BadOutline, land_of, plain

# The counties of each market, by its code.
Markets = Mapping[str, Sequence[str]]

CONTACT_FIELDS = ("email", "attention", "postal_address", "phone")
SHAPE_FIELDS = (
    "latitude",
    "longitude",
    "radius_km",
    "counties",
    "market",
    "geometry",
    "excluded_counties",
    "excluded_market",
    "excluded_geometry",
)
PLACEMENT_FIELDS = ("unplaced", "west", "south", "east", "north")


class ContactSource(models.IntegerChoices):
    """In rising order: an import replaces only a contact from its own source or a lower one."""

    FCC = 1, "The FCC's licence file"
    TABLE = 2, "An imported table"
    STAFF = 3, "Entered by staff"


class AreaService(models.TextChoices):
    BRS = "BRS", "BRS"
    EBS = "EBS", "EBS"
    SDARS = "SDARS", "SDARS (satellite radio)"


class AreaHolder(Versioned):
    """A licensee or lessee that gets notices: one recipient, however many licences it holds."""

    UNAUDITED = ("name_key",)

    name = models.CharField(max_length=200)
    name_key = models.TextField(editable=False, blank=True, db_index=True)
    frn = models.CharField(
        "FCC Registration Number",
        max_length=10,
        blank=True,
        validators=[RegexValidator(r"\A[0-9]{10}\Z", "This has ten digits, like 0001234567.")],
    )
    email = models.EmailField("e-mail", blank=True)
    attention = models.CharField("for the attention of", max_length=200, blank=True)
    postal_address = models.TextField(blank=True, max_length=1000)
    phone = models.CharField(max_length=40, blank=True)
    contact_source = models.PositiveSmallIntegerField(
        "source of the contact", choices=ContactSource, default=ContactSource.FCC
    )

    class Meta:
        verbose_name = "licence holder"
        constraints = [
            models.UniqueConstraint(
                fields=["frn"],
                condition=~models.Q(frn=""),
                name="one_holder_for_an_frn",
                violation_error_message="Another holder has this FCC Registration Number.",
            ),
            models.UniqueConstraint(
                fields=["name_key"],
                condition=models.Q(frn=""),
                name="one_holder_for_a_name",
                violation_error_message="A holder of this name is already on file.",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("holder-detail", args=[self.pk])

    def clean(self) -> None:
        self.name_key = name_key(self.name or "")


class Market(models.Model):
    """A Basic Trading Area, from the FCC's table."""

    code = models.CharField(max_length=6, unique=True)
    counties = models.TextField(help_text="FIPS codes with spaces between them.")

    def __str__(self) -> str:
        return self.code


class ServiceArea(Versioned):
    """A licence or a lease. Its area is all that it includes, less all that it excludes."""

    UNAUDITED = PLACEMENT_FIELDS

    holder = models.ForeignKey(AreaHolder, models.PROTECT, related_name="areas")
    call_sign = models.CharField(max_length=40, db_index=True)
    service = models.CharField(max_length=5, choices=AreaService)
    expires = models.DateField(null=True, blank=True)
    retired = models.BooleanField(default=False)
    uls_id = models.PositiveBigIntegerField("ULS identifier", null=True, blank=True, unique=True)
    leased_from = models.CharField("lease of", max_length=40, blank=True)

    latitude = models.FloatField(null=True, blank=True)
    longitude = models.FloatField(null=True, blank=True)
    radius_km = models.FloatField(
        "radius (km)",
        null=True,
        blank=True,
        validators=[MinValueValidator(0.001), MaxValueValidator(1000)],
    )
    # Lists of codes are text with spaces between them, which both databases can search.
    counties = models.TextField(blank=True)
    market = models.TextField(blank=True)
    geometry = models.JSONField("outline", null=True, blank=True)
    excluded_counties = models.TextField(blank=True)
    excluded_market = models.TextField(blank=True)
    excluded_geometry = models.JSONField("excluded outline", null=True, blank=True)
    doubt = models.TextField(blank=True, help_text="What the FCC's file left unclear.")
    drawn_by_staff = models.BooleanField("area entered by staff", default=False)

    # Worked out by `place()`.
    unplaced = models.TextField(blank=True, help_text="Why the area is not fully known.")
    west = models.FloatField(null=True, blank=True)
    south = models.FloatField(null=True, blank=True)
    east = models.FloatField(null=True, blank=True)
    north = models.FloatField(null=True, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["holder", "call_sign"],
                condition=models.Q(uls_id=None),
                name="one_area_for_a_call_sign",
                violation_error_message="This holder already has a licence with this call sign.",
            )
        ]

    def __str__(self) -> str:
        return self.call_sign

    def get_absolute_url(self) -> str:
        return reverse("area-detail", args=[self.pk])

    def clean(self) -> None:
        self.call_sign = (self.call_sign or "").upper()
        faults = {}
        if self.latitude is not None and self.radius_km is None:
            self.radius_km = INCUMBENT_RADIUS_KM
        if self.latitude is None and self.radius_km is not None:
            faults["radius_km"] = "A radius needs a centre: give its latitude and longitude."
        for field in ("counties", "excluded_counties"):
            if unknown := [c for c in getattr(self, field).split() if not outlines.is_known(c)]:
                faults[field] = f"No county of 2016 has the FIPS code {', '.join(unknown)}."
        for field in ("geometry", "excluded_geometry"):
            try:
                if getattr(self, field) is not None:
                    setattr(self, field, plain(getattr(self, field)))
            except BadOutline as fault:
                faults[field] = str(fault)
        if faults:
            raise ValidationError(faults)

    @property
    def state(self) -> str:
        """In step with `selectors.areas.active_on`."""
        if self.retired:
            return "Retired"
        is_past = self.expires is not None and self.expires < earliest_today()
        return "Expired" if is_past and self.uls_id is None else "Active"

    @property
    def extent(self) -> str:
        """The area in a few words."""
        codes = self.counties.split()
        county = outlines.all_counties().get(codes[0]) if len(codes) == 1 else None
        parts = [
            self.radius_km and f"Circle of {self.radius_km:,.1f} km",
            self.market,
            codes and (county.label if county else f"{len(codes)} counties"),
            self.geometry and "Drawn outline",
            self.has_exclusions and "with exclusions",
        ]
        return ", ".join(str(part) for part in parts if part)

    @property
    def has_exclusions(self) -> bool:
        return bool(self.excluded_counties or self.excluded_market or self.excluded_geometry)

    def shape(self, markets: Markets) -> Area:
        return shape_of({field: getattr(self, field) for field in SHAPE_FIELDS}, markets)

    def place(self, markets: Markets) -> None:
        """Work out the box round the area, and what keeps it from being fully known."""
        bounds = self.shape(markets).bounds()
        self.west, self.south, self.east, self.north = bounds or (None, None, None, None)
        reasons = [self.doubt] if self.doubt else []
        if missing := [code for code in self.market.split() if code not in markets]:
            cause = "is not in the" if markets else "cannot be placed until you import the"
            reasons.append(f"Market {', '.join(missing)} {cause} FCC's county-to-market table.")
        if bounds is None and not reasons:
            emptied = self.has_exclusions
            reasons.append("Its exclusions leave nothing." if emptied else "No area is on file.")
        self.unplaced = "" if self.service == AreaService.SDARS else " ".join(reasons)


def shape_of(stored: Mapping[str, Any], markets: Markets) -> Area:
    """The area that a licence's `SHAPE_FIELDS` describe."""

    def in_markets(field: str) -> set[str]:
        return {county for code in stored[field].split() for county in markets.get(code, ())}

    circle = None
    if stored["latitude"] is not None:
        circle = Circle(stored["latitude"], stored["longitude"], stored["radius_km"] * 1000)
    named = set(stored["counties"].split())
    return Area(
        circle=circle,
        counties=outlines.with_land_lost_since_2000(in_markets("market")) | named,
        polygon=land_of(stored["geometry"]) if stored["geometry"] else None,
        excluded_counties=frozenset(
            {*stored["excluded_counties"].split(), *(in_markets("excluded_market") - named)}
        ),
        excluded_polygon=(
            land_of(stored["excluded_geometry"]) if stored["excluded_geometry"] else None
        ),
    )
