"""Importing from a page or the API: upload, check, correct, confirm."""
