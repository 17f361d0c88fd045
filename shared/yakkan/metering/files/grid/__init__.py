"""The grid companies' messages of confirmed usage (確定使用量), as XML or in a zip."""

from yakkan.metering.files.grid.message import is_grid_file, read_grid_file

__all__ = ["is_grid_file", "read_grid_file"]
