"""The programs that put the parts together: the command line, and what the functions are given."""

import gc

# Start-up makes many lasting objects and no garbage, yet the default has them searched every 700.
gc.set_threshold(250_000)
