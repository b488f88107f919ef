"""The `rfdocket` command."""

import os
import sys

from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rfdocket.settings")
    arguments = sys.argv[1:]
    if arguments and not arguments[0].startswith("-"):
        # Commands are typed with hyphens, which a module's name cannot hold.
        arguments[0] = arguments[0].replace("-", "_")
    execute_from_command_line(["rfdocket", *arguments])
