"""A power or a date of a transmitter that is allowed but looks like a slip."""

from collections.abc import Iterator

from core import unlikely
from rulebook.site_checks import power_limits
from stations.models.sites import PowerChange
from stations.radio import RadioService

_WCS = "WCS"
_WCS_PEAK_W = power_limits.AVERAGE_W_PER_5_MHZ * 10 ** (power_limits.PEAK_RATIO_DB / 10)
# The rulebook holds no limit for these, so a power above them is called unusual and no more.
_UNUSUAL_W = {"FM": 500_000, "700MHz": 100_000}
# 27.58 dates from 1997, and 700 MHz came later.
_EARLIEST_YEARS = {_WCS: 1997, "700MHz": 1997}


def earliest_year(service: str) -> int:
    return _EARLIEST_YEARS.get(service, unlikely.EARLIEST_YEAR)


def power(service: RadioService, watts: float) -> Iterator[str]:
    typed = f"The power, {service.spell(watts)},"
    if service.code == _WCS and watts > _WCS_PEAK_W:
        yield (
            f"{typed} is far above the limit in {power_limits.TEXT.citation}: "
            f"{service.spell(power_limits.AVERAGE_W_PER_5_MHZ)} average in 5 MHz, with a peak up "
            f"to {power_limits.PEAK_RATIO_DB} dB higher. Check the figure and its unit."
        )
    elif watts > _UNUSUAL_W.get(service.code, watts):
        yield f"{typed} is unusually high for {service.label}. Check the figure and its unit."


def power_change(
    service: RadioService, new: PowerChange, old: PowerChange | None = None
) -> Iterator[str]:
    """A value that is already on file is not questioned again."""
    if old is None or new.watts != old.watts:
        yield from power(service, new.watts)
    if old is None or new.effective_date != old.effective_date:
        what = f"The date of this {service.label} power"
        yield from unlikely.year(what, new.effective_date, earliest=earliest_year(service.code))
