"""Giving inputs, publishing unit prices from them, and reading what was published."""
