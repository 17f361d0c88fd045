"""Customer files, run files, exports and statements."""
