"""Starts a terms file from the template."""

import json
from pathlib import Path

from yakkan.authoring.files.schema import schema_text
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.platform.yaml_text import read_yaml
from yakkan.rates.files.folder import TERMS_SUFFIXES

TEMPLATE = Path(__file__).with_name("template.yaml")
TEMPLATE_ID = "my-terms"


def start_terms(path: Path, terms_id: str) -> list[Path]:
    """Writes the terms file and its schema, and in a folder a request to try. Returns what it wrote."""
    text = TEMPLATE.read_text(encoding="utf-8").replace(f"id: {TEMPLATE_ID}", f"id: {terms_id}")
    is_file = path.suffix.lower() in TERMS_SUFFIXES
    target = path if is_file else path / "terms" / f"{terms_id}.yaml"
    files = {target: text, target.with_name("terms.schema.json"): schema_text()}
    if not is_file:
        example = read_yaml(text)[0]["examples"][0]
        request = {"terms": terms_id} | {k: v for k, v in example.items() if k not in ("name", "expect")}
        files[path / f"{terms_id}.json"] = json.dumps(request, indent=2) + "\n"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        if not _create(target, files.pop(target)):
            raise Problem(
                "conflict",
                message("{file} exists, and is left as it is; choose another path or --id", file=target),
            )
        if not is_file:
            (path / "rates").mkdir(exist_ok=True)
        return [target, *(each for each, content in files.items() if _create(each, content))]
    except OSError as error:
        raise Problem(
            "invalid_request",
            message("cannot write {path}: {cause}", path=error.filename or path, cause=error.strerror),
        ) from None


def _create(path: Path, text: str) -> bool:
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        return False
    return True
