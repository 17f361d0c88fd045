"""The programs that put the parts together: the command line, and what the functions are given."""

import gc
import os

# Start-up makes many lasting objects and no garbage, yet the default has them searched every 700.
gc.set_threshold(250_000)
# yakkan has no pydantic plugin, and the search for one opens every installed package's metadata.
os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
