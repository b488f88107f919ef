"""How much nearer the FCC's border line can be than our outline of the neighbor.

The outlines follow the neighbor's shore, and the line runs out to sea. Each margin is a round
figure above the worst gap measured for sites between its meridians; docs/site-checks.md has them.
"""

import numpy as np

from rulebook.geography import counties

# For each country: the western edge of a band of longitudes, and its margin in km.
_BANDS = {
    "Canada": (
        (-180, 70),  # Alaska, for Dixon Entrance
        (-129, 20),  # the Strait of Juan de Fuca
        (-114, 1),  # the 49th parallel
        (-98, 5),  # lakes and rivers
        (-72, 70),  # the Gulf of Maine
    ),
    "Mexico": ((-180, 30), (-114, 5), (-99, 30)),
}
# The Canadian line runs on to Georges Bank, 330 km from Canada and over 200 km from any US land.
_ATLANTIC_FROM = -81
_GEORGES_BANK_OFFSHORE_KM = 200
_GEORGES_BANK_FROM_LAND_KM = 175
_GEORGES_BANK_FROM_SEA_KM = 335


def margin_m(country: str, latitude: float, longitude: float, within_km: float) -> float:
    """A site whose outline is this much beyond `within_km` is beyond it by the FCC's line too."""
    bands = _BANDS[country]
    margin_km = next((km for west, km in reversed(bands) if longitude >= west), bands[0][1])
    if country == "Canada" and longitude >= _ATLANTIC_FROM:
        if not len(counties.on_land(np.array([[longitude, latitude]]))):
            margin_km = _GEORGES_BANK_FROM_SEA_KM
        elif within_km > _GEORGES_BANK_OFFSHORE_KM:
            margin_km = _GEORGES_BANK_FROM_LAND_KM
    return margin_km * 1000
