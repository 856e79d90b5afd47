"""Promises: the wheel stands alone, and the examples in the docs run."""

import doctest
import importlib.metadata
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import keysparq

ROOT = Path(__file__).resolve().parents[2]


def test_the_wheel_has_the_version_its_types_and_the_licences():
    version = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]["version"]
    assert keysparq.__version__ == importlib.metadata.version("keysparq") == version
    assert ROOT not in Path(keysparq.__file__).parents
    files = {file.name: file for file in importlib.metadata.files("keysparq")}
    assert {"py.typed", "_native.pyi", "LICENSE-MIT", "LICENSE-APACHE", "LICENSE-MINILM"} <= files.keys()
    assert "Princeton" in files["LICENSE-WORDNET"].read_text()


def test_it_needs_no_other_package():
    script = """
import sys
sys.modules.update(dict.fromkeys(["pandas", "rdflib", "pyoxigraph"]))
import keysparq
keysparq.open(sys.argv[1]).search("objects")._repr_html_()
"""
    subprocess.run([sys.executable, "-c", script, ROOT / "datasets/museum"], check=True)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_run_and_print_what_their_comments_show(page, tmp_path):
    code = "".join(re.findall(r"^```python\n(.*?)^```$", (ROOT / page).read_text("utf-8"), re.MULTILINE | re.DOTALL))
    shown = re.findall(r"^print\(.*\) +# (.*)$", code, re.MULTILINE)
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, encoding="utf-8").splitlines()
    assert shown
    assert [line for line in printed if line in shown] == shown


def test_the_docstring_runs():
    assert doctest.testmod(keysparq) == (0, 3)
