"""The `rfdocket` command."""

import os
import re
import socket
import sys
from argparse import ArgumentParser
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands, load_command_class
from django.db import DatabaseError
from platformdirs import user_data_path

_OUR_APPS = ("accounts", "complaints", "dashboard", "plans", "stations")
_NOT_FOR_THE_DEMO = (
    *("DATABASE_URL", "REDIS_URL", "IMAP_URL", "RFDOCKET_BASE_URL", "RFDOCKET_FROM_EMAIL"),
    *("RFDOCKET_HOST", "RFDOCKET_PROXIES", "RFDOCKET_SECRET_KEY"),
)


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rfdocket.settings")
    arguments = sys.argv[1:] or ["help"]
    if not arguments[0].startswith("-"):
        # Commands are typed with hyphens, which a module's name cannot hold.
        arguments[0] = arguments[0].replace("-", "_")
    try:
        _run(arguments)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)
    except Exception as error:
        if "--traceback" in arguments:
            raise
        sys.exit(_in_plain_words(error))


def _run(arguments: list[str]) -> None:
    if arguments == ["--version"]:
        with suppress(PackageNotFoundError):
            print(version("rfdocket"))
            return
        sys.exit("RF Docket is not installed, so it has no version.")
    _prepare_environment(arguments)
    try:
        django.setup()
    except (ValueError, KeyError, ArithmeticError) as error:
        raise ImproperlyConfigured(error) from error
    if arguments in (["help"], ["--help"], ["-h"]):
        print(_overview())
    else:
        execute_from_command_line(["rfdocket", *arguments])


def _prepare_environment(arguments: list[str]) -> None:
    """Two options of `serve` decide settings, so they are read before the settings are."""
    home = Path(os.environ.get("RFDOCKET_HOME") or user_data_path("rfdocket")).expanduser()
    address = ""
    if arguments[0] == "serve":
        parser = ArgumentParser(prog="rfdocket serve", add_help=False)
        parser.add_argument("--demo", action="store_true")
        parser.add_argument("--port", type=int, default=8000)
        options, _ = parser.parse_known_args(arguments[1:])
        address = f"http://127.0.0.1:{options.port}"
        if options.demo:
            _enter_demo(home / "demo")
    else:
        # Links that other commands print or mail lead to where `serve` last ran.
        with suppress(OSError):
            address = (home / "local-address").read_text()
    os.environ["RFDOCKET_BASE_URL"] = os.environ.get("RFDOCKET_BASE_URL") or address


def _enter_demo(home: Path) -> None:
    of_mail = re.compile(r"RFDOCKET_(OAUTH_.*|.*_WEBHOOK_SECRET|MAIL_PER_MINUTE)")
    for name in (*_NOT_FOR_THE_DEMO, *filter(of_mail.fullmatch, os.environ)):
        os.environ.pop(name, None)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        catcher = f"smtp://127.0.0.1:{probe.getsockname()[1]}"
    os.environ.update(RFDOCKET_HOME=str(home), RFDOCKET_DEMO="1", EMAIL_URL=catcher)


def _overview() -> str:
    lines = [
        f"  {name.replace('_', '-'):<14}{load_command_class(app, name).help}"
        for name, app in sorted(get_commands().items())
        if app in _OUR_APPS
    ]
    return "\n".join(["Usage: rfdocket COMMAND [--help]", "", *lines])


def _in_plain_words(error: Exception) -> str:
    if isinstance(error, ImproperlyConfigured):
        return f"A setting is wrong: {error}"
    if isinstance(error, DatabaseError):
        return f"The database cannot be used: {error}"
    if isinstance(error, OSError):
        return f"A file or connection cannot be used: {error}"
    return f"RF Docket failed unexpectedly: {error!r}. Add --traceback for the details."
