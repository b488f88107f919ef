import os
import re
import subprocess
import sys
import sysconfig
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.install import CHECKOUT, fetch


@pytest.mark.servers
def test_a_wheel_installed_elsewhere_serves_pages_and_static_files(new_install, tmp_path):
    built, target = tmp_path / "dist", tmp_path / "installed"
    python = [sys.executable, "-m"]
    subprocess.run(
        [*python, "hatchling", "build", "-t", "wheel", "-d", built], cwd=CHECKOUT, check=True
    )
    pip = [*python, "pip", "install", "--quiet", "--no-index", "--no-deps", "--target", target]
    subprocess.run([*pip, *built.glob("*.whl")], check=True)
    # -S leaves out the .pth file by which an editable install would lend the checkout's code.
    install = new_install(PYTHONPATH=os.pathsep.join([str(target), sysconfig.get_path("purelib")]))
    install.command = [sys.executable, "-S", target / "bin" / "rfdocket"]
    assert str(target) in install.python("import rulebook; print(rulebook.__file__)")
    server = install.serve()
    status, page = fetch(re.search(r"^  (http\S+)", server.output, re.MULTILINE)[1])
    files = re.findall(r'"(/static/[^"]+)"', page)
    assert (status, "<form" in page, len(files) >= 3) == (200, True, True)
    assert {fetch(server.url + file)[0] for file in files} == {200}
    sources = ["accounts", "complaints", "core", "dashboard", "plans", "rulebook", "stations"]
    for folder, place in [*((name, name) for name in sources), ("templates", "rfdocket/templates")]:
        assert files_in(CHECKOUT / folder) == files_in(target / place)


def files_in(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc")
    return {path.relative_to(folder) for path in found}


@pytest.mark.parametrize("file", ["requirements.txt", "requirements-dev.txt"])
def test_the_pins_satisfy_the_project(file):
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    extra = project["optional-dependencies"]["dev"] if "dev" in file else []
    pins = dict(re.findall(r"^([\w.-]+)==(\S+)", (CHECKOUT / file).read_text(), re.MULTILINE))
    for needed in map(Requirement, project["dependencies"] + extra):
        pin = pins.get(canonicalize_name(needed.name))
        assert pin, f"{needed.name} is not pinned: run scripts/lock"
        assert pin in needed.specifier
