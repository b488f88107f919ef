"""The outside services behind the administrator's switch for street maps and address look-up."""

from .environment import env

RFDOCKET_TILE_URL = env.str("RFDOCKET_TILE_URL", "https://tile.openstreetmap.org/{z}/{x}/{y}.png")
RFDOCKET_TILE_CREDIT = env.str("RFDOCKET_TILE_CREDIT", "© OpenStreetMap contributors")
RFDOCKET_GEOCODER_URL = env.str(
    "RFDOCKET_GEOCODER_URL", "https://geocoding.geo.census.gov/geocoder/locations/onelineaddress"
)
# The geocoder states no accuracy, so this is our allowance for a point estimated along a street.
RFDOCKET_GEOCODER_UNCERTAINTY_M = env.float("RFDOCKET_GEOCODER_UNCERTAINTY_M", 100.0)
