"""public/python.txt only grows: a Python name that a release had must hold in every later one."""

import inspect
from pathlib import Path

import pytest

import yakkan


def present():
    with pytest.raises(yakkan.Problem) as caught:
        yakkan.price({})
    yield from (
        f"yakkan.Problem.{name}" for name in ("code", "detail", "errors") if hasattr(caught.value, name)
    )
    for name in yakkan.__all__:
        value = getattr(yakkan, name)
        if inspect.isclass(value):
            yield f"yakkan.{name}"
        else:
            bare = [
                each.replace(annotation=each.empty) for each in inspect.signature(value).parameters.values()
            ]
            yield f"yakkan.{name}{inspect.Signature(bare)}"


def test_nothing_public_has_gone_and_nothing_new_is_unlisted():
    promised = (Path(__file__).parent / "public/python.txt").read_text(encoding="utf-8").splitlines()
    assert sorted(present()) == sorted(promised)


def test_no_other_name_is_offered():
    assert [name for name in dir(yakkan) if not name.startswith("_")] == sorted(yakkan.__all__)
    assert not hasattr(yakkan, "Folder")
