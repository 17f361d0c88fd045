"""What every command that answers a file of requests has in common."""

import io
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar, cast

import typer

from yakkan.apps.cli.speech import say, spoken
from yakkan.core.messages import joined, message
from yakkan.core.problems import Problem
from yakkan.platform.json_text import write_json
from yakkan.platform.language import chosen_language
from yakkan.platform.request_file import read_requests
from yakkan.rates.files.folder import open_data

if TYPE_CHECKING:
    from yakkan.rates.rate import RateSource
    from yakkan.terms.source import TermsSource

Document = dict[str, Any]
Result = TypeVar("Result")
_REQUESTS_TOGETHER = 64

RequestFile = Annotated[
    str,
    typer.Argument(metavar="FILE", help="A JSON request, or JSON Lines of them. Give - to pipe them in."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one line of JSON for each request.")]
TermsId = Annotated[str, typer.Argument(metavar="TERMS", help="An id that `yakkan terms list` shows.")]
DataFolder = Annotated[
    Path | None,
    typer.Option(
        "--data",
        envvar="YAKKAN_DATA",
        exists=True,
        file_okay=False,
        help="A folder with your own terms/ and rates/, used before the bundled ones.",
    ),
]


def _outrank_data_setting(context: typer.Context, name: str | None) -> str | None:
    """Keeps YAKKAN_DATA from being read when --stack is given."""
    if name == "":
        raise typer.BadParameter(message("give the stack's name"))
    for option in context.command.params:
        if name and option.name == "data":
            option.envvar = None
    return name


# It does not read YAKKAN_STACK: a calculator goes online only when it is told to.
StackFlag = Annotated[
    str | None,
    typer.Option(
        "--stack",
        metavar="NAME",
        is_eager=True,
        callback=_outrank_data_setting,
        help="Use this stack's terms and published rates, in place of the files.",
    ),
]


@contextmanager
def open_sources(data: Path | None, stack: str | None) -> Iterator[tuple["TermsSource", "RateSource"]]:
    """Gives the terms and rates of the stack if one is named, or else those of the files."""
    if stack is None:
        folder = open_data(data)
        yield folder, folder
        return
    if data:
        raise typer.BadParameter(message("give either --stack or --data, not both"))
    from yakkan.apps.cli.stack_option import stack_backend

    with stack_backend(stack) as backend:
        yield backend.tariff


def requests_in(file: str) -> Iterator[tuple[int, Any]]:
    """Gives each request's line, with its document or the `Problem` that kept it from being read."""
    if file == "-":
        stdin = sys.stdin.buffer
        yield from read_requests(
            stdin if isinstance(stdin, io.BufferedReader) else io.BufferedReader(cast(Any, stdin))
        )
        return
    try:
        stream = open(file, "rb")  # noqa: SIM115 (only the opening is a usage error)
    except OSError as error:
        raise typer.BadParameter(
            message("cannot read {file}: {cause}", file=file, cause=error.strerror), param_hint="FILE"
        ) from None
    with stream:
        yield from read_requests(stream)


def answer_each(
    file: str,
    as_json: bool,
    answer: Callable[[Any], Result],
    as_text: Callable[[Result], str],
    first_steps: Sequence[Callable[[Any], Any]] = (),
) -> None:
    """Prints each answer or refusal in order, and exits 1 if there was a refusal.

    Each of the `first_steps` makes of a request what the next takes, and `answer` takes the last.
    """
    write, refused, gap = sys.stdout.write, False, ""
    speak = str if chosen_language() == "en" else spoken  # Looked up once, for a file of many.
    # A pipe's requests go one by one, since its writer may be waiting for each answer.
    together = _REQUESTS_TOGETHER if first_steps and file != "-" and os.path.isfile(file) else 1
    steps = [*first_steps, answer, write_json if as_json else as_text]
    for line, made in _in_steps(requests_in(file), steps, together):
        if isinstance(made, Problem):
            refused = True
            report(made, as_json, message("request at line {line}", line=line))
        else:
            write(f"{gap}{speak(made)}\n")
            gap = "" if as_json else "\n"
    if refused:
        raise typer.Exit(1)


def _in_steps(
    requests: Iterator[tuple[int, Any]], steps: Sequence[Callable[[Any], Any]], together: int
) -> Iterator[tuple[int, Any]]:
    """Gives what the steps make of each request, or the `Problem` that stopped it.

    So many take a step before any takes the next, which keeps that step's code in the processor's cache.
    """
    while some := list(islice(requests, together)):
        for step in steps:
            for at, (line, made) in enumerate(some):
                try:
                    some[at] = line, made if isinstance(made, Problem) else step(made)
                except Problem as problem:
                    some[at] = line, problem
        yield from some


def report(problem: Problem, as_json: bool, place: str) -> None:
    if as_json:
        say(write_json(problem.document()))
    else:
        remark(joined(": ", [place, problem.code, problem.detail]))


def remark(text: str) -> None:
    """Prints on standard error, after what has been printed so far."""
    sys.stdout.flush()
    print(f"yakkan: {spoken(text)}", file=sys.stderr)
