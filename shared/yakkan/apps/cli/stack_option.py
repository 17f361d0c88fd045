"""How every operator command finds its stack."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from yakkan.apps.backend import StackBackend
    from yakkan.platform.stack import Stack

_OPTION = typer.Option(
    "--stack",
    metavar="NAME",
    envvar="YAKKAN_STACK",
    help="The CloudFormation stack. The region and credentials come from your AWS settings.",
)
StackName = Annotated[str, _OPTION]
AnyStack = Annotated[str | None, _OPTION]


@contextmanager
def stack_backend(name: str) -> Iterator["StackBackend"]:
    """Opens a stack. Whatever AWS refuses within the block ends the command with a message."""
    # Imported here, so that a command that works offline does not load billing.
    from yakkan.apps.backend import BackendFault, open_stack_backend

    try:
        with open_stack_backend(name) as backend:
            yield backend
    except BackendFault as fault:
        sys.exit(f"yakkan: {fault}")


@contextmanager
def open_stack(name: str) -> Iterator["Stack"]:
    """Does the same, for a command that needs only the stack's outputs and clients."""
    with stack_backend(name) as backend:
        yield backend.stack
