from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from yakkan.apps.cli.stack_option import StackName, open_stack
from yakkan.rates.files.folder import Folder
from yakkan.terms.files.reader import BrokenTerms

app = typer.Typer()


@app.command()
def load_command(
    stack_name: StackName,
    folder: Annotated[
        Path | None,
        typer.Argument(
            exists=True, file_okay=False, help="Your own terms/ and rates/. By default, the bundled ones."
        ),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would be added; write nothing.")
    ] = False,
) -> None:
    """Load terms, rates and inputs into a stack, and derive their unit prices. Nothing is overwritten."""
    from yakkan.authoring.files.check import check
    from yakkan.rates.store.loading import load_folder

    if folder and (faults := check(folder).errors):
        raise BrokenTerms(faults)
    source = Folder(folder) if folder else Folder.bundled()
    with open_stack(stack_name) as stack:
        steps = load_folder(stack, source, "operator" if folder else "bundled", dry_run=dry_run)
    added = "would add" if dry_run else "added"
    for name, outcome, note in steps:
        if outcome == "kept":
            print(f"kept your own in place of the bundled {name}")
        elif outcome == "differs":
            print(f"{name} stays {note}; correct it with `yakkan rates publish --month --reason`")
        elif outcome == "added" and (note or folder or dry_run):
            print(f"{added} {name}{note and '; '}{note}")
        elif outcome == "derived" and folder:
            print(f"derived {name}: {note}")
    count = Counter(step.outcome for step in steps)
    untouched = f"unchanged {count['unchanged']}, kept your own {count['kept']}"
    derived = "" if dry_run else f", derived {count['derived']}"
    print(f"{stack_name}: {added} {count['added']}, {untouched}{derived}")
