"""Merging two licensees, towers or cases. It is here because it reaches every app."""
