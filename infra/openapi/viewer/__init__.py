"""The page that shows the document with Swagger UI, which `make` installs from infra/pins/viewer.txt."""

from pathlib import Path

from infra.local import ROOT
from infra.openapi import DOCUMENT

REFERENCE = "api"

_OWN = Path(__file__).parent
_SWAGGER_UI = ROOT / ".venv/viewer/flask_swagger_ui/dist"

# By the path at which each is served.
VIEWER_FILES = {
    f"/{REFERENCE}": _OWN / "index.html",
    f"/{DOCUMENT.name}": DOCUMENT,
    **{f"/viewer/{name}": _OWN / name for name in ("start.js", "page.css")},
    **{f"/viewer/{name}": _SWAGGER_UI / name for name in ("swagger-ui-bundle.js", "swagger-ui.css")},
}
