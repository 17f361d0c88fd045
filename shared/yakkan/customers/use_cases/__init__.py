"""Storing, finding and reviewing customers and contracts."""
