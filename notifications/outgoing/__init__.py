"""Getting queued mail to the mail server."""
