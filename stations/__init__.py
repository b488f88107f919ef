"""Towers, transmitters with their dated power, and service areas."""
