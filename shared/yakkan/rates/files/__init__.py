"""Rate files, data folders and the monthly notice."""
