"""Files of rates and of their inputs. The columns tell the kind; docs/adjustments.md lists them."""

from yakkan.rates.files.figures.reader import read_rate_file

__all__ = ["read_rate_file"]
