"""One module a command: `late_interest.py` with a Typer `app` is `yakkan late-interest`."""
