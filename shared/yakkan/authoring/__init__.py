"""What the author of a terms file needs: example bills, warnings, and the impact of a revision."""
