"""What each supply point used, kept so that a month can be billed from it."""
