from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, ValidationError
from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from core import effects
from core.access import COMMAND_LINE
from core.actions import action


class Command(BaseCommand):
    """A command that fails with a plain message, never a traceback."""

    requires_system_checks = []
    needs_current_database = True
    is_one_action = True  # false of a command that runs other work, each piece an action

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            if self.needs_current_database and has_unapplied_migrations():
                raise CommandError("The database is not up to date. Run: rfdocket migrate")
            if not self.is_one_action:
                return super().execute(*args, **options)
            with action() as under_way:
                output = super().execute(*args, **options)
                if words := effects.so_far(COMMAND_LINE, under_way):
                    self.stderr.write(f"Note: {words}", str)
                return output
        except ValidationError as refusal:
            raise CommandError(describe(refusal)) from refusal
        except OperationalError as error:
            raise CommandError(f"The database cannot be used: {error}") from error
        except BrokenPipeError:
            return None  # the reader, such as `head`, has all that it wants
        except (PermissionDenied, OSError) as error:
            raise CommandError(str(error)) from error


def has_unapplied_migrations() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def describe(refusal: ValidationError) -> str:
    if not hasattr(refusal, "error_dict"):
        return "\n".join(refusal.messages)
    return "\n".join(
        message if field == NON_FIELD_ERRORS else f"{field}: {message}"
        for field, messages in refusal.message_dict.items()
        for message in messages
    )
