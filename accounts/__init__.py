"""Licensees, users, roles, tokens and signed links."""
