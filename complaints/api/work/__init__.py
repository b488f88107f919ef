"""The API of case work."""
