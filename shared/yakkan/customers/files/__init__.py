"""The files that customers, contracts and settings come in."""
