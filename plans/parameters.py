"""The technical parameters of a plan, described once for the form, the API and the import."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    unit: str
    help: str = ""
    example: str = ""

    @property
    def is_power(self) -> bool:
        return self.unit == "W"


FIGURES = {
    "peak_eirp_w": Figure("W", "In W, kW, dBW or dBm.", "2000"),
    "coverage_km": Figure("km", "Notice reaches at least this far from the site.", "8"),
    "lower_mhz": Figure("MHz", example="2305"),
    "upper_mhz": Figure("MHz", example="2310"),
    "antenna_height_m": Figure("m", "Above ground.", "45"),
    "average_eirp_w": Figure("W", "The limits of blocks A and B are on the average."),
    "ground_elevation_m": Figure("m", "Above sea level."),
    "downtilt_deg": Figure(""),
    "flux_increase_db": Figure(
        "dB",
        "For a change to a station: the predicted rise since the last advance notice. "
        "If blank, it is estimated from power and height.",
    ),
    "erp_w": Figure("W", "For 700 MHz."),
    "haat_m": Figure("m", "For 700 MHz."),
    "mobile_lower_mhz": Figure("MHz", "For a 700 MHz base with mobiles."),
    "mobile_upper_mhz": Figure("MHz"),
    "mobile_erp_w": Figure("W"),
}

TEXTS = {
    "emissions": "Emission designators, such as 5M00W7D.",
    "azimuth_pattern": "The antenna's model and bearing, or its gain by bearing.",
    "elevation_pattern": "The antenna's model and beamwidth, or its gain by angle.",
}
