import importlib
import pkgutil
from pathlib import Path

import rulebook
from rulebook.manual import markdown
from rulebook.registry import all_texts


def test_the_manual_is_in_step_with_the_rulebook():
    page = Path(__file__).parents[2] / "docs" / "rules.md"
    advice = "Run: python -m rulebook.manual > docs/rules.md"
    assert page.read_text(encoding="utf-8") == markdown(), advice


def test_every_rule_module_is_in_the_registry_under_its_own_slug():
    names = [module.name for module in pkgutil.walk_packages(rulebook.__path__, "rulebook.")]
    texts = {getattr(importlib.import_module(name), "TEXT", None) for name in names} - {None}
    assert texts == set(all_texts())
    assert len({text.slug for text in texts}) == len(all_texts())
