"""Usage files, in the layouts that utilities and meters write."""

from yakkan.metering.files.usage.reader import UsageFile, read_usage_file

__all__ = ["UsageFile", "read_usage_file"]
