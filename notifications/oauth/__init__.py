"""Signing in to Microsoft 365 and Google Workspace with a token in place of a password."""
