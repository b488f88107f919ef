"""Mail, and the work that goes on between requests."""

from .environment import env

REDIS_URL = env.str("REDIS_URL", "")
