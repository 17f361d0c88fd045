"""For the author of a terms file: a file to start from, a schema for editors, and the check."""
