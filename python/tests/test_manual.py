"""Runs the code of the manual's pages, and checks the output that they show.

A `python` block is run, and must print the `text` block after it, if there is one. One
that starts with the path of an example is an excerpt, and must stand in that file.
"""

import doctest
import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any

import pytest
import steadypack
from servers import BINARY, Server

ROOT = Path(__file__).parents[2]


def blocks(page: str, server: Server) -> list[tuple[str, str]]:
    text = (ROOT / page).read_text().replace("http://localhost:8080", server.url)
    return re.findall(r"^```(\w+)\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)


@pytest.fixture(autouse=True)
def workplace(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Like the checkout with everything installed, but free to be written in."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    for program in (BINARY, Path(sys.executable)):
        monkeypatch.setenv("PATH", str(program.parent), prepend=os.pathsep)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/recipes.md"])
def test_python_prints_what_the_page_shows(
    page: str, server: Server, capsys: pytest.CaptureFixture[str]
) -> None:
    names: dict[str, Any] = {}
    shown = ""
    for language, text in blocks(page, server):
        if language == "text":
            shown += text
        elif language == "python" and text.startswith("# examples/"):
            path, excerpt = text.removeprefix("# ").split("\n", 1)
            source = (ROOT / path).read_text()
            assert excerpt in source or textwrap.indent(excerpt, "    ") in source
        elif language == "python":
            exec(text, names)  # noqa: S102
    assert shown
    assert capsys.readouterr().out == shown


def test_commands_print_what_the_recipes_show(server: Server) -> None:
    sessions = [
        it for kind, it in blocks("docs/recipes.md", server) if kind == "console"
    ]
    steps = re.split(r"^\$ ", "".join(sessions), flags=re.MULTILINE)[1:]
    assert len(steps) >= 3
    for step in steps:
        command, shown = step.split("\n", 1)
        printed = subprocess.check_output(command, shell=True, text=True)
        pattern = ".*".join(map(re.escape, shown.split("…\n")))
        assert re.fullmatch(pattern, printed, re.DOTALL), f"{command}\n{printed}"


def test_the_example_in_the_package_holds() -> None:
    failed, attempted = doctest.testmod(steadypack)
    assert attempted and not failed
