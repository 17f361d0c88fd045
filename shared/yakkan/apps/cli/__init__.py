"""The `yakkan` command."""
