"""One calendar of every app's dates: its page, its feed and its API."""
