import ast
import re
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

import numpy as np
import public_names
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

import mcbook
from mcbook._support.compiling import compiled

ROOT = Path(__file__).parents[1]
CHAPTERS = sorted((ROOT / "course").glob("ch*_*"))


def names_from_the_library(path):
    """What a module imports from mcbook, and the attributes that it takes from those."""
    nodes, bound = list(ast.walk(ast.parse(path.read_text(encoding="utf-8")))), {}
    for node in nodes:
        if isinstance(node, ast.Import):
            bound |= {alias.asname or alias.name: alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            bound |= {each.asname or each.name: f"{node.module}.{each.name}" for each in node.names}
    found = set(bound.values())
    for node in nodes:
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            found.add(f"{bound.get(node.value.id)}.{node.attr}")
    return {name.removeprefix("mcbook.") for name in found if name.startswith("mcbook.")}


def test_chapters_use_public_names_alone():
    public = {*public_names.objects(), *mcbook.__all__}
    modules = [path for each in CHAPTERS for path in each.rglob("*.py")]
    used = {path: names_from_the_library(path) for path in modules if path.stem != "test_chapter"}
    assert "plots.marks.panels" in set().union(*used.values())
    assert {path: names - public for path, names in used.items() if names - public} == {}


def test_the_library_names_no_chapter():
    names = [*mcbook.explorers.catalog(), *mcbook.exercises.catalog()]
    names += [each.name for each in CHAPTERS] + [each.stem for each in ROOT.glob("notebooks/0*")]
    naming = re.compile(rf"\b[Cc]hapters? \d|\b({'|'.join(names)})\b")
    sources = {path: path.read_text(encoding="utf-8") for path in ROOT.glob("mcbook/**/*.py")}
    assert {
        path: found[0] for path, text in sources.items() if (found := naming.search(text))
    } == {}


def test_a_command_that_reads_notebooks_builds_no_grammar():
    code = (
        "import sys; from mcbook import cli; cli.main(['build', '--check', '0']);"
        "assert 'jsonschema' in sys.modules and 'lark' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, mcbook; assert 'numpy' not in sys.modules; print(mcbook.markov.__name__)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "mcbook.markov\n"


def test_an_unknown_attribute_is_an_attribute_error():
    with pytest.raises(AttributeError, match="metropolis"):
        _ = mcbook.metropolis


def test_the_conda_environment_has_the_same_requirements():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    conda = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    python, *packages, pip, through_pip = conda
    assert re.fullmatch(r"python=3\.\d+", python), "Binder reads no other form"
    assert python.removeprefix("python=") in SpecifierSet(project["requires-python"])
    *others, itself = through_pip["pip"]
    assert sorted(packages + others) == project["dependencies"]
    assert (pip, itself) == ("pip", ".")


def test_the_wheel_alone_makes_a_working_copy(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        tops = {name.partition("/")[0] for name in wheel.namelist()}
        stem = f"mcbook-{mcbook.__version__}"
        assert tops == {"mcbook", f"{stem}.dist-info", f"{stem}.data"}
        for place in (f"{stem}.data/data/share/jupyter", "mcbook/book/jupyter"):
            assert f"{place}/labextensions/mcbook/modules/plugin.js" in wheel.namelist()
        assert not [name for name in wheel.namelist() if "test_" in name]
    # Python looks in the working directory first, so this is the wheel's mcbook.
    command = [sys.executable, "-m", "mcbook", "init", tmp_path / "copy"]
    subprocess.run(command, cwd=tmp_path / "site", check=True, capture_output=True)
    for notebook in (ROOT / "notebooks").glob("*.ipynb"):
        assert (tmp_path / "copy" / notebook.name).read_bytes() == notebook.read_bytes()
    code = "from mcbook import exercises; print(len(exercises.catalog()))"
    count = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path / "site")
    assert int(count) == len(mcbook.exercises.catalog())


def test_all_that_is_imported_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = {canonicalize_name(Requirement(each).name) for each in project["dependencies"]}
    sources = [*ROOT.glob("mcbook/**/*.py"), *ROOT.glob("course/**/*.py")]
    imported = set()
    for path in (each for each in sources if not each.stem.startswith("test_")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {each.name.partition(".")[0] for each in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    providers = packages_distributions()
    others = imported - sys.stdlib_module_names - {"mcbook"}
    assert "numpy" in others
    assert {it for it in others if not declared & {*map(canonicalize_name, providers[it])}} == set()


def test_numba_still_obeys_its_private_option_to_count_no_references():
    def allocate():
        return np.zeros(3).sum()

    with pytest.raises(Exception, match=r"NRT required|Only accept returning of array"):
        compiled(inner=True)(allocate)()


def test_the_quick_tests_touch_every_package_and_need_no_browser():
    """Each part of the package has its doctests there, or tests from the folder that mirrors it."""
    listed = [ROOT / line for line in (ROOT / "tests/quick.txt").read_text("utf-8").split()]
    assert all(path.exists() and "browser" not in path.parts for path in listed)
    packages = [*ROOT.glob("mcbook/*/__init__.py"), *ROOT.glob("mcbook/book/*/__init__.py")]
    for package in (each.parent for each in packages):
        mirror = ROOT / "tests" / str(package.relative_to(ROOT / "mcbook")).lstrip("_")
        has_doctests = any(">>>" in it.read_text("utf-8") for it in package.glob("*.py"))
        is_touched = any(path.is_relative_to(mirror) for path in listed)
        assert (
            is_touched or (has_doctests and ROOT / "mcbook" in listed) or package.name == "course"
        )
