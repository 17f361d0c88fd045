import pytest

from yakkan.platform.yaml_text import NotYaml, read_yaml

BOMB = "a: &a [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"{name}: &{name} [{', '.join([f'*{before}'] * 9)}]\n"
    for before, name in zip("abcdefgh", "bcdefghi", strict=True)
)


def test_scalars_keep_their_text():
    document, _ = read_yaml("[0.1000000000000000055, 3.10, 010, 22:00, 2025-04-01, off, TRUE, ~, 'null']")
    assert document == [
        "0.1000000000000000055",
        "3.10",
        "010",
        "22:00",
        "2025-04-01",
        "off",
        True,
        None,
        "null",
    ]


@pytest.mark.parametrize(
    ("location", "line"),
    [
        (("a", "x", 1), 4),
        (("b",), 5),
        (("b", "x", 1), 4),
        (("c", "x", 0), 3),
        (("c", "y"), 8),
        (("c", "z"), 6),
    ],
)
def test_a_value_has_the_line_where_it_is_written(location, line):
    _, lines = read_yaml("a: &a\n  x:\n    - 1\n    - 2\nb: *a\nc:\n  <<: *a\n  y: 3\n")
    assert lines.of(location) == line


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("a: 1\nb: !!python/object/apply:builtins.len [[1]]", 2, "is not allowed"),
        ("a: !!float 1", 1, "is not allowed"),
        ("!!python/name:len a: 1", 1, "is not allowed"),
        (BOMB, 6, "expands to over"),
        ("a: &a [*a]", 1, "names no earlier"),
        ("[" * 200 + "]" * 200, 1, "nested too deeply"),
        ("a: 1\na: 2", 2, "given twice"),
        ("a: 1\n---\nb: 2", 3, "second document"),
        ("# nothing", 1, "empty"),
        ("a:\n\tb: 1", 2, "not tabs"),
        ("a: 1\nb： 2\nc: 3", 2, "full-width colon"),
        ("a: 1\nb:2\nc: 3", 2, "a colon and a space"),
        ("a: {b: 1\nc: 2\nd: 3", 1, "not closed"),
        ("a:\n    b: 1\n  c: 2", 3, "not indented like"),
        ("a: 例: 例", 1, "quote text"),
        ("a: 例\nb: \x1a", 2, "U+001A"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_the_line_and_cause(text, line, cause):
    with pytest.raises(NotYaml) as refusal:
        read_yaml(text)
    assert (refusal.value.line, cause in refusal.value.cause) == (line, True), refusal.value
