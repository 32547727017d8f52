"""The examples in the README and the docs run, and print what the pages show.

A page's blocks run in order, in one empty folder that holds the example log as calls.csv:

    console    Each line that begins with "$ " is run. "..." in its output stands for any text.
    pycon      A doctest.
    python     It is run. If the text before it ends with "`NAME`:", it is saved under that name.
    yaml       It is saved in the same way.
    sh         It is not run. Such a block is for installing, or takes minutes.
"""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from markdown_it import MarkdownIt
from write_gallery import PAGE, gallery

import poissonness
from poissonness import load_example
from poissonness.common.files import PROJECT

PAGES = [PROJECT / "README.md", *sorted(PROJECT.glob("docs/*.md"))]
# Its examples are files of the package, which test_recipes.py and test_new_model.py put in place.
RECIPES = PROJECT / "docs/architecture.md"
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
IN_THIS_PROCESS = ("arrivals", "staff", "simulate", "counts", "fit", "audit")


def blocks_of(page):
    """Each block's language and text, and the name of the file that it is, if any."""
    before = ""
    for token in MarkdownIt().parse(page.read_text(encoding="utf-8")):
        if token.type == "inline":
            before = token.content
        elif token.type in ("fence", "code_block"):
            name = re.search(r"`([\w/]+\.(?:py|yaml|csv))`:$", before)
            yield token.info, token.content, name and name[1]
            before = ""


@pytest.fixture
def follow(run, tmp_path, monkeypatch):
    """Does what a page says, and returns the names that its Python defined."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    load_example("simulated_calls").to_csv("calls.csv", index=False)

    def output_of(command):
        program, *arguments = shlex.split(command)
        if program == "poissonness" and arguments[0] in IN_THIS_PROCESS:
            result = run(*arguments)
            assert result.exit_code == 0, result.output
            return result.output
        together = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        done = subprocess.run(command, shell=True, **together)
        assert done.returncode == 0, done.stdout
        return done.stdout

    def of_page(page):
        names = {}
        for language, text, file in blocks_of(page):
            if file:
                Path(file).write_text(text, encoding="utf-8")
            elif language == "python":
                exec(text, names)
            elif language == "pycon":
                session = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
                outcome = doctest.DocTestRunner(optionflags=LOOSELY).run(session, clear_globs=False)
                assert (outcome.failed, outcome.attempted > 0) == (0, True)
                names = session.globs
            elif language == "console":
                for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
                    printed = output_of(command)
                    agrees = doctest.OutputChecker().check_output(shown, printed, LOOSELY)
                    assert agrees, f"{command} prints:\n{printed}"
        return names

    return of_page


def has_examples(page):
    return page != RECIPES and any(b[0] in ("console", "pycon", "python") for b in blocks_of(page))


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=lambda page: page.stem)
def test_a_pages_examples_print_what_it_shows(follow, page):
    names = follow(page)
    if page.stem == "simulation-models":
        in_ciw = sorted(record.arrival_date for record in names["records"])
        np.testing.assert_allclose(in_ciw, names["minutes"])
        assert len(names["waits"]) == len(in_ciw) > 1000


def test_a_page_that_shows_a_wrong_output_is_caught(follow, tmp_path):
    for text in ("console\n$ python -c 'print(1)'\n2", "pycon\n>>> 1\n2"):
        (page := tmp_path / "page.md").write_text(f"```{text}\n```\n")
        with pytest.raises(AssertionError):
            follow(page)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_no_quick_command_escapes_those_checks(page):
    for language, text, file in blocks_of(page):
        assert language in ("console", "pycon", "python", "sh", "text", "{eval-rst}") or file
        if language in ("sh", "text"):
            assert not re.search(r"poissonness (?!replicate)\w", text)


def test_the_gallery_is_that_of_the_study_files():
    assert PAGE.read_text(encoding="utf-8") == gallery()
    assert gallery().count("![") == 19


def test_the_reference_has_every_public_name():
    page = (PROJECT / "docs/api.md").read_text(encoding="utf-8")
    assert set(re.findall(r":: poissonness\.(\w+)(?:\(\))?$", page, re.M)) == set(
        poissonness.__all__
    )
