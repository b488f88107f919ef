"""The database's shape, at whatever release it stands."""

from collections.abc import Collection

from django.apps import apps
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

Migration = tuple[str, str]
_SIGNS_OF_USE = ("accounts_licensee", "core_event")


def applied() -> list[Migration]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def unknown(migrations: Collection[Migration]) -> list[Migration]:
    """Those of a newer release. An app that has since been dropped does not count."""
    loader = MigrationLoader(None)
    known = set(loader.disk_migrations)
    known.update(*(migration.replaces for migration in loader.disk_migrations.values()))
    return [key for key in migrations if key[0] in loader.migrated_apps and key not in known]


def stored_models() -> list[type[Model]]:
    """The models as the database has them, which before an upgrade is not as the code does."""
    loader = MigrationLoader(connection)
    state = loader.project_state(_applied_nodes(loader))
    models = state.apps.get_models(include_auto_created=True)
    return [model for model in models if model._meta.managed and not model._meta.proxy]


def holds_data() -> bool:
    with connection.cursor() as cursor:
        for table in set(_SIGNS_OF_USE).intersection(connection.introspection.table_names(cursor)):
            cursor.execute(f"SELECT 1 FROM {table} LIMIT 1")
            if cursor.fetchone():
                return True
    return False


def rebuild_at(migrations: Collection[Migration]) -> None:
    """Drop our tables, leaving any others in the database alone, and make them anew."""
    ours = ("django_", *(f"{app.label}_" for app in apps.get_app_configs()))
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        # In name order, SQLite's search tables come before the inner tables that go with them.
        for table in sorted(connection.introspection.table_names(cursor)):
            if table.startswith(ours):
                cursor.execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(table)}{cascade}")
    # Django chooses between a squashed migration and its parts by what is recorded as applied.
    recorder = MigrationRecorder(connection)
    for app, name in migrations:
        recorder.record_applied(app, name)
    executor = MigrationExecutor(connection)
    wanted = _applied_nodes(executor.loader)
    recorder.flush()
    executor.loader.applied_migrations = {}
    executor.migrate(wanted, plan=[(executor.loader.graph.nodes[key], False) for key in wanted])


def _applied_nodes(loader: MigrationLoader) -> list[Migration]:
    return [key for key in loader.applied_migrations if key in loader.graph.nodes]
