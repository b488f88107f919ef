"""Planned sites and changes, their advance notices and site checks."""
