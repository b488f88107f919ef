"""Every import and export by name: the `KINDS` of each module in an app's two packages for them."""

import pkgutil
from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from typing import Any

from core.tables import Column, ExportKind, ImportKind
from core.tables.addresses import with_address_parts
from plans.services.refresh import refresh_open_plans

_APPS = ("stations", "complaints", "plans")
# The order in which a new install needs them. The rest follow.
_FIRST = ("transmitters", "fm-query", "complaints", "plans", "service-areas", "uls", "markets")
# Joined up here because stations, which owns these, knows nothing of plans.
_CHANGE_RECIPIENTS = ("service-areas", "uls", "markets")


def _gather(package_name: str) -> dict[str, Any]:
    kinds = {kind.name: kind for app in _APPS for kind in _declared(f"{app}.{package_name}")}
    return {name: kinds[name] for name in _FIRST if name in kinds} | kinds


def _declared(package: str) -> Iterator[Any]:
    for module in pkgutil.iter_modules(import_module(package).__path__, f"{package}."):
        yield from getattr(import_module(module.name), "KINDS", ())


def _joined_up(kind: ImportKind) -> ImportKind:
    kind = with_address_parts(kind)
    if kind.name in _CHANGE_RECIPIENTS:
        kind = replace(kind, afterwards=refresh_open_plans)
    # An export has columns that are worked out, such as an outcome, and yet imports again.
    export = EXPORT_KINDS.get(kind.name)
    return replace(kind, ignored=export.columns) if export else kind


EXPORT_KINDS: dict[str, ExportKind] = _gather("exports")
IMPORT_KINDS = {name: _joined_up(kind) for name, kind in _gather("imports").items()}
IMPORT_OPTIONS: dict[str, Column] = {
    option.name: option for kind in IMPORT_KINDS.values() for option in kind.options
}
