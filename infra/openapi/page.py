"""The document as one page that runs no script and loads nothing."""

import json
from functools import partial
from pathlib import Path

from jinja2 import Environment, FileSystemLoader

from infra.openapi import DOCUMENT
from yakkan.core.fields import MONTH_SCHEMA


def page_html() -> str:
    pages = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    pages.filters["json"] = partial(json.dumps, ensure_ascii=False)
    document = json.loads(DOCUMENT.read_bytes())
    return pages.get_template("page.html").render(document, month_pattern=MONTH_SCHEMA["pattern"])
