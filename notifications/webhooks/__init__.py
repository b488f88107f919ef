"""Bounces and deliveries that a mail provider reports over HTTPS."""
