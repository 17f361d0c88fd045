"""Runs `yakkan` in this process, through its real entry point."""

import contextlib
import io
import json
import sys
from typing import NamedTuple
from unittest.mock import patch

from yakkan.apps.cli.main import main


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    def rows(self):
        return [json.loads(line) for line in self.out.split("\n") if line]


def yakkan(*arguments):
    out, err, code = io.TextIOWrapper(io.BytesIO(), newline=""), io.StringIO(), 0
    with (
        patch.object(sys, "argv", ["yakkan", *map(str, arguments)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as stop:
            code = stop.code or 0
    if isinstance(code, str):
        err.write(code)
        code = 1
    out.seek(0)
    return Ran(int(code), out.read(), err.getvalue())
