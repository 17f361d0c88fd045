"""Reads the manual's pages, and runs their commands as a reader would."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from markdown_it import MarkdownIt

from infra.local import ROOT

# These install, deploy, or take minutes, so a page's `make` passes over them and refuses any other.
TARGETS_NOT_RUN = {
    "install": "`make test` has run it",
    "test": "it is what runs this",
    "run": "tests/stack/test_launcher.py runs it",
    "serve": "tests/stack/test_launcher.py runs it",
    "deploy": "it needs an AWS account",
    "bench": "it takes minutes",
}

_END_OF_BLOCK = "\x1e"
_PRELUDE = f"""
set -e -o pipefail
exec 2>&1
trap 'echo "this failed: $BASH_COMMAND"' ERR
make() {{
    case "$1" in {"|".join(TARGETS_NOT_RUN)}) ;; *) echo "make $1 is not in TARGETS_NOT_RUN"; return 1 ;; esac
}}
"""
_NEEDS_STACK = re.compile(r"--stack\b|YAKKAN_STACK|\byakkan (load|keys)\b|\bcurl\b")
_OTHER_HOST = re.compile(r"https?://(?!127\.0\.0\.1\b|localhost\b)")


class Block(NamedTuple):
    """`shown` has the lines of the text blocks that follow it under the same heading."""

    script: str
    shown: list[str]


class Page:
    def __init__(self, path):
        self.path = path
        self.tokens = MarkdownIt().enable("table").parse(path.read_text(encoding="utf-8"))
        self.inline = [child for token in self.tokens for child in token.children or ()]

    def __str__(self):
        return os.path.relpath(self.path, ROOT)

    def fences(self, language):
        return [each.content for each in self.tokens if each.type == "fence" and each.info == language]

    def blocks(self):
        blocks, shown = [], []
        for token in self.tokens:
            if token.type == "heading_open":
                shown = []
            elif token.type == "fence" and token.info == "sh":
                blocks.append(Block(token.content, shown := []))
            elif token.type == "fence" and token.info == "text":
                shown += token.content.splitlines()
        return blocks

    def needs_stack(self):
        return any(map(_NEEDS_STACK.search, self.fences("sh")))

    def spans(self):
        """Inline code. A table headed `yakkan terms …` gives that start to each span of its first column."""
        start, column = "", None
        for token in self.tokens:
            start = "" if token.type == "table_close" else start
            column = {"tr_open": 0, "tr_close": None}.get(token.type, column)
            column = column + 1 if token.type in ("th_close", "td_close") else column
            for span in (each.content for each in token.children or () if each.type == "code_inline"):
                if column == 0 and re.fullmatch("yakkan [a-z]+ …", span):
                    start = span.removesuffix("…")
                yield start + span if column == 0 and not span.startswith("yakkan ") else span

    def links(self):
        return [link for each in self.inline if (link := each.attrGet("href") or each.attrGet("src"))]

    def anchors(self):
        """As GitHub makes them from the headings."""
        anchors = set()
        for opening, heading in zip(self.tokens, self.tokens[1:], strict=False):
            if opening.type == "heading_open":
                text = "".join(each.content for each in heading.children)
                name = re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-")
                numbered = (f"{name}-{count}" for count in range(1, len(anchors) + 1))
                anchors.add(next(each for each in (name, *numbered) if each not in anchors))
        return anchors


PAGES = [
    Page(path)
    for pattern in ("README*.md", "docs/**/*.md", "examples/**/*.md")
    for path in sorted(ROOT.glob(pattern))
]


def follow(page, scratch, settings=None):
    """Runs the page's blocks in one shell, in a folder like a checkout, and checks what each one prints."""
    blocks, checkout = page.blocks(), scratch / "checkout"
    script = "".join(f"{block.script}printf '{_END_OF_BLOCK}'\n" for block in blocks)
    assert not _OTHER_HOST.search(script), "a command that a test runs may name only this machine"
    shutil.copytree(ROOT / "examples", checkout / "examples")
    (checkout / ".venv").symlink_to(sys.prefix)
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("YAKKAN_")}
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-c", _PRELUDE + script],
        cwd=checkout,
        env=inherited | {"PATH": path} | (settings or {}),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        encoding="utf-8",
    )
    *outputs, unfinished = done.stdout.split(_END_OF_BLOCK)
    assert (done.returncode, len(outputs)) == (0, len(blocks)), unfinished[-3000:]
    for block, output in zip(blocks, outputs, strict=True):
        missing = [line for line in block.shown if not _is_among(line, output)]
        assert not missing, f"{block.script}does not print {missing}, but\n{output}"
    return "".join(outputs)


def _is_among(line, output):
    """Spacing may differ, and … stands for anything."""
    parts = (re.escape(" ".join(part.split())) for part in line.split("…"))
    pattern = re.compile(".*".join(parts))
    return not line.strip() or any(pattern.fullmatch(" ".join(each.split())) for each in output.splitlines())
