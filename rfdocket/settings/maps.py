"""The outside services behind the administrator's switch for street maps and address look-up."""

from .environment import env

RFDOCKET_TILE_URL = env.str("RFDOCKET_TILE_URL", "https://tile.openstreetmap.org/{z}/{x}/{y}.png")
RFDOCKET_TILE_CREDIT = env.str("RFDOCKET_TILE_CREDIT", "© OpenStreetMap contributors")
RFDOCKET_GEOCODER_URL = env.str(
    "RFDOCKET_GEOCODER_URL", "https://geocoding.geo.census.gov/geocoder/locations/onelineaddress"
)
