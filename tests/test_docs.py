"""`make docs` checks the links inside the manual. These tests check those that lead into it and out of it."""

import re

import pytest
from markdown import Markdown

from tests.system.installation import ROOT

SOURCES = ["aggregation", "benchmarks", "communities", "docker", "oras", "templates", "tests"]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]


def exists(reference):
    """Whether a path from the repository's root exists, with the heading that follows its `#`."""
    name, _, anchor = reference.partition("#")
    path = ROOT / name
    if not (anchor and path.exists()):
        return path.exists()
    return f'id="{anchor}"' in Markdown(extensions=["fenced_code", "toc"]).convert(path.read_text())


@pytest.mark.parametrize("name", ["README.md", "CONTRIBUTING.md"])
def test_the_links_of_the_pages_beside_the_manual_work(name):
    links = re.findall(r"\]\((?!https?:)([^)]+)\)", (ROOT / name).read_text())
    assert links
    assert [link for link in links if not exists(name + link if link[0] == "#" else link)] == []


def test_the_pages_that_the_source_names_exist():
    files = [
        path
        for folder in SOURCES
        for path in (ROOT / folder).rglob("*")
        if path.suffix in {".py", ".html", ".txt", ".yaml", ".service"}
        and {".venv", "node_modules"}.isdisjoint(path.relative_to(ROOT).parts)
    ]
    texts = (path.read_text(errors="replace") for path in files)
    named = {name for text in texts for name in re.findall(r"\bdocs/[\w/-]+\.md(?:#[\w-]+)?", text)}
    assert named
    assert [name for name in named if not exists(name)] == []


def test_the_source_files_that_the_manual_names_exist():
    pattern = rf"\b(?<!/)(?:{'|'.join(SOURCES)})/[\w/.-]+\.(?:py|js|ts|conf|yaml|service)\b"
    named = {name for page in PAGES for name in re.findall(pattern, page.read_text())}
    assert named
    assert [name for name in named if not exists(name)] == []
