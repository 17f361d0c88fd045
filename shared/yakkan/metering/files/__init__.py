"""Reading meters' files."""
