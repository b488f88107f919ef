"""Where this install lives, as the environment tells it."""

from pathlib import Path

import environ
from platformdirs import user_data_path

env = environ.Env()

HOME = Path(env.str("RFDOCKET_HOME", "") or user_data_path("rfdocket")).expanduser().resolve()
HOME.mkdir(mode=0o700, parents=True, exist_ok=True)

BASE_URL: str = (env.str("RFDOCKET_BASE_URL", "") or "http://127.0.0.1:8000").rstrip("/")
