"""How every operator command finds its stack."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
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
def open_stack(name: str) -> Iterator["Stack"]:
    """The stack. Whatever AWS refuses within the block ends the command with a message."""
    # Imported here: `yakkan --help` loads every command, and boto3 is slow to load.
    from botocore.exceptions import BotoCoreError, ClientError

    from yakkan.platform.sqs import NotSent
    from yakkan.platform.stack import Stack
    from yakkan.platform.storage.port import UnknownFormat

    try:
        yield Stack.find(name)
    except (BotoCoreError, ClientError) as error:
        sys.exit(
            f"yakkan: stack {name}: {str(error).rstrip('.')}. Check your AWS region, profile and permissions."
        )
    except (NotSent, UnknownFormat) as error:
        sys.exit(f"yakkan: stack {name}: {error}")
