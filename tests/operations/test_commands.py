import re
import signal
import socket

import pytest

from tests.notifications.helpers import fresh, queue
from tests.support.install import fetch
from tests.support.processes import free_port, wait_for

pytestmark = pytest.mark.servers


def test_a_first_start_migrates_serves_and_prints_a_link_on_its_own_port(new_install):
    install = new_install()
    server = install.serve()
    assert fetch(f"{server.url}/healthz")[0] == 200
    link = re.search(r"^  (http\S+)", server.output, re.MULTILINE)[1]
    assert link.startswith(server.url)
    assert fetch(link)[0] == 200
    assert (
        server.url
        in install.run("adduser", "a@x.example", "--licensee", "A", "--role", "staff").stdout
    )
    assert server.stop(signal.SIGINT) == 0
    assert "Traceback" not in server.output


def test_serve_sweeps_by_itself_and_stops_cleanly(install, smtp_server):
    server = install.serve(EMAIL_URL=smtp_server.url, RFDOCKET_SWEEP_SECONDS="1")
    message = queue()
    server.wait_until(lambda: fresh(message).state == "accepted")
    assert server.stop() == 0
    assert len(smtp_server.envelopes) == 1


def test_a_port_in_use_is_a_plain_error_and_touches_no_data(new_install):
    install = new_install()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "is in use" in install.refusal("serve", "--port", taken.getsockname()[1])
    assert not (install.home / "rfdocket.sqlite3").exists()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("EMAIL_URL", "smtp://user:hunter2@host:port"),
        ("IMAP_URL", "pop3://user:hunter2@127.0.0.1"),
        ("REDIS_URL", "localhost"),
        ("DATABASE_URL", "nonsense"),
        ("RFDOCKET_FROM_EMAIL", "RF Docket"),
        ("RFDOCKET_MAIL_PER_MINUTE", "-1"),
        ("RFDOCKET_SES_WEBHOOK_SECRET", "hunter2"),
        ("RFDOCKET_OAUTH_PROVIDER", "hunter2"),
        ("RFDOCKET_SWEEP_SECONDS", "often"),
        ("RFDOCKET_TIME_ZONE", "Mars/Olympus"),
        ("RFDOCKET_UPLOAD_LIMIT_MB", "lots"),
    ],
)
def test_a_bad_setting_is_named_without_its_password(new_install, name, value):
    refusal = new_install().refusal("sweep", **{name: value})
    assert name in refusal
    assert "hunter2" not in refusal


def test_a_database_that_is_missing_or_down_is_a_plain_error(new_install):
    install = new_install()
    assert "Run: rfdocket migrate" in install.refusal("sweep")
    down = f"postgres://rfdocket@127.0.0.1:{free_port()}/rfdocket"
    assert "The database cannot be used" in install.refusal("migrate", DATABASE_URL=down)


def test_celery_will_not_start_without_redis(new_install):
    worker = new_install().celery("worker")
    assert worker.wait() != 0
    assert "Celery needs REDIS_URL" in worker.output


def test_the_overview_lists_our_commands_alone(new_install):
    overview = new_install().run().stdout
    assert {"serve", "sweep", "backup", "restore", "import"} <= set(overview.split())
    assert "makemigrations" not in overview


def test_the_demo_keeps_to_its_own_folder_and_catches_its_mail(new_install, smtp_server):
    nowhere = f"127.0.0.1:{free_port()}"
    install = new_install(
        DATABASE_URL=f"postgres://rfdocket@{nowhere}/real",
        REDIS_URL=f"redis://{nowhere}",
        IMAP_URL=f"imap://{nowhere}",
        EMAIL_URL=smtp_server.url,
    )
    server = install.serve("--demo", RFDOCKET_SWEEP_SECONDS="1")
    demo = new_install(RFDOCKET_HOME=str(install.home / "demo"))
    demo.python("from tests.notifications.helpers import queue; queue()")
    wait_for(lambda: list(install.home.glob("demo/caught-mail/*pat-at-home-example.eml")))
    assert fetch(f"{server.url}/healthz")[0] == 200
    assert [path.name for path in install.home.iterdir()] == ["demo"]
    assert smtp_server.envelopes == []
