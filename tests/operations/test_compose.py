"""No container runs here. Each service's own command does, moved to a free loopback port."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.support.install import CHECKOUT
from tests.support.needs import missing
from tests.support.postgres import find_initdb
from tests.support.processes import find_program, free_port

TEXT = (CHECKOUT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(TEXT)["services"]


def test_there_is_no_default_secret_and_no_root_user():
    for setting in re.findall(r"\$\{\w*(?:PASSWORD|KEY)[^}]*\}", TEXT):
        assert ":?" in setting or setting.endswith(":-}")
    assert "${POSTGRES_PASSWORD:?" in SERVICES["web"]["environment"]["DATABASE_URL"]
    assert re.findall(r"^USER (\w+)", (CHECKOUT / "Dockerfile").read_text(), re.M) == ["rfdocket"]
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["web"]


@pytest.mark.servers
def test_every_service_starts_and_passes_its_own_health_check(new_install, postgres):
    if not find_program("redis-server"):
        missing("Redis")
    web, mail, redis = (str(free_port()) for _ in range(3))
    local = {"0.0.0.0": "127.0.0.1", "//web:": "//127.0.0.1:", "8000": web, "2525": mail}
    install = new_install(
        DATABASE_URL=postgres.new_database(),
        REDIS_URL=f"redis://127.0.0.1:{redis}/0",
        EMAIL_URL=f"smtp://127.0.0.1:{mail}",
        RFDOCKET_SWEEP_SECONDS="1",
        PGPORT=str(postgres.port),
    )
    programs = {
        "rfdocket": install.command,
        "redis-cli": ["redis-cli", "-p", redis],
        "redis-server": ["redis-server", "--bind", "127.0.0.1", "--port", redis],
        "pg_isready": [Path(find_initdb()).resolve().with_name("pg_isready")],
        "python": [sys.executable],
    }

    def here(command):
        program, *words = command
        words = [re.sub("|".join(map(re.escape, local)), lambda m: local[m[0]], w) for w in words]
        return [*programs.get(program, [sys.executable, "-m", program]), *words]

    def is_healthy(name):
        check = here(SERVICES[name]["healthcheck"]["test"][1:])
        return subprocess.run(check, env=install.environment, capture_output=True).returncode == 0

    assert is_healthy("postgres")
    assert not is_healthy("web")
    running = {}
    for name in ("redis", "mail-catcher", "web", "worker", "beat"):
        running[name] = install.start_program(*here(SERVICES[name]["command"]))
        running[name].wait_until(lambda name=name: is_healthy(name))
    assert set(running) == set(SERVICES) - {"postgres"}
    # With no REDIS_URL this process wakes nobody, so beat has to find the message.
    code = "from tests.notifications.helpers import queue; queue(subject='By way of beat')"
    install.run("shell", "--command", code, REDIS_URL="")
    running["mail-catcher"].wait_to_say("Subject: By way of beat")
