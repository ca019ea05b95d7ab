"""The examples in the README and docs/ run, and the links lead somewhere.

A page's `sh` and `python` blocks run in order, each in a process of its own, in one folder that starts as a copy of
examples/. After the language, a block's info string may hold:

    name=FILE       write the block to this file instead of running it
    needs=PROGRAM   skip the block where this program is missing
    norun           never run the block
    output          this text is what the block before it printed
"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PATH = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
INTERPRETERS = {"sh": ["bash", "-e", "-o", "pipefail", "-c"], "python": [sys.executable, "-c"]}


@dataclass
class Block:
    place: str
    text: str
    language: str
    name: str | None
    needs: list[str]
    is_output: bool


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def examples(page):
    for fence in (token for token in tokens(page) if token.type == "fence"):
        place = f"{page.name}:{fence.map[0] + 1}"
        language, *words = fence.info.split() or [""]
        marks = dict(word.partition("=")[::2] for word in words)
        assert set(marks) <= {"name", "needs", "norun", "output"}, f"{place}: unknown mark in ```{fence.info}"
        if "norun" not in marks and (marks.keys() & {"name", "output"} or language in INTERPRETERS):
            needs = marks["needs"].split(",") if "needs" in marks else []
            yield Block(place, fence.content, language, marks.get("name"), needs, "output" in marks)


def run_examples(page, folder):
    # Under `make test`, a make in an example must not take itself for a sub-make.
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))}
    skipped, printed = [], None
    for block in examples(page):
        if missing := [program for program in block.needs if shutil.which(program, path=PATH) is None]:
            skipped.append(f"{block.place} needs {', '.join(missing)}")
        elif block.is_output:
            assert printed == block.text, f"{block.place} is not what was printed"
        elif block.name:
            (folder / block.name).parent.mkdir(parents=True, exist_ok=True)
            (folder / block.name).write_text(block.text, encoding="utf-8")
        else:
            done = subprocess.run(
                [*INTERPRETERS[block.language], block.text],
                cwd=folder,
                env={**inherited, "PATH": PATH},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
            )
            assert done.returncode == 0, f"{block.place} failed:\n{block.text}\n{done.stdout}{done.stderr}"
            printed = done.stdout
    if skipped:
        pytest.skip(f"{'; '.join(skipped)}; the other blocks ran")


def anchors(page):
    """As GitHub makes them from the headings."""
    parsed = tokens(page)
    titles = [parsed[at + 1].children for at, token in enumerate(parsed) if token.type == "heading_open"]
    plain = ["".join(part.content for part in title).lower() for title in titles]
    return {re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in plain}


def broken_links(page):
    inline = [child for token in tokens(page) for child in token.children or []]
    for link in filter(None, (each.attrGet("href") or each.attrGet("src") for each in inline)):
        url = urlsplit(link)
        if not url.scheme and not url.netloc:
            target = page.parent / unquote(url.path) if url.path else page
            has_anchor = url.fragment and target.suffix == ".md"
            if not target.exists() or (has_anchor and unquote(url.fragment) not in anchors(target)):
                yield link


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    run_examples(page, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert list(broken_links(page)) == []


@pytest.mark.parametrize(
    "block", ["sh\nfalse | cat\ntrue", "python\nraise SystemExit(1)", "sh no-run\ntrue", "text output\n1"]
)
def test_a_bad_example_is_noticed(block, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"```sh norun\nfalse\n```\n```{block}\n```\n")
    with pytest.raises(AssertionError, match=r"page\.md:4"):
        run_examples(page, tmp_path)


def test_a_bad_link_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# The `.real` file\n[a](#the-real-file) [b](page.md#gone) ![c](gone.svg) `[d](code)`\n")
    assert list(broken_links(page)) == ["page.md#gone", "gone.svg"]
