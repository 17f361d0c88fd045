"""What a table of bills and a reading both say of bad usage."""

from yakkan.core.messages import message

NO_ENERGY = message("使用量 (kwh): is empty; give it, or both meter indexes, or write 0 for no use")
INDEX_WENT_DOWN = message(
    "the meter index went down; if the meter was changed or wrapped, give 使用量 (kwh) alone"
)
