"""Reading terms files."""
