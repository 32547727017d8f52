"""Sphinx builds the site from the repository's root, so each relative link works in both places."""

import re
import shutil
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

project = html_title = "poissonness"
author = "The poissonness developers"
html_show_copyright = False

root_doc = "README"
include_patterns = ["README.md", "*/README.md", "docs/*.md", "tables/**.md", "notebooks/**.ipynb"]
exclude_patterns = [".*", "**/.*", "results", "docs/_build", "docs/jupyter_execute", "src", "tests"]

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_click"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # the tutorials are stored with their outputs, and the tests rerun them
smartquotes = False  # it would turn the two hyphens of an option into a dash
default_role = "code"
autodoc_typehints = "none"  # the docstrings say in words what each argument takes
autodoc_default_options = {"members": True, "inherited-members": True}
napoleon_use_ivar = True
napoleon_use_param = napoleon_use_rtype = False

html_theme = "furo"
html_math_renderer = "mathml"  # MathJax would be fetched from the network by each reader
html_copy_source = False


def contents(readme):
    """A hidden toctree for each row of the README's table of the manual."""
    for part, links in re.findall(r"^\| \*\*(.+?)\*\* \|(.+)$", readme, re.M):
        pages = "\n".join(re.findall(r"\]\((.+?)\.(?:md|ipynb)\)", links))
        yield f"\n```{{toctree}}\n:hidden:\n:caption: {part}\n\n{pages}\n```\n"


def complete_source(app, name, source):
    if name == root_doc:
        source[0] += "".join(contents(source[0]))
    elif name.startswith("tables/") and not source[0].startswith("# "):
        source[0] = f"# {Path(name).name.replace('_', ' ').capitalize()}\n\n{source[0]}"


def allow_outside_contents(app, env):
    """The tables and the figures' notebooks are reached by links alone."""
    for name in env.found_docs:
        if Path(name).parts[0] == "tables" or Path(name).parent.name == "notebooks":
            env.metadata[name]["orphan"] = True


def add_front_page(app, error):
    if not error:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def visit_math(translator, node):
    if isinstance(node, nodes.math_block):
        translator.body.append(f"<p>{convert(node.astext(), display='block')}</p>")
    else:
        translator.body.append(convert(node.astext()))
    raise nodes.SkipNode


def setup(app):
    app.add_html_math_renderer("mathml", (visit_math, None), (visit_math, None))
    app.connect("source-read", complete_source)
    app.connect("env-updated", allow_outside_contents)
    app.connect("build-finished", add_front_page)
