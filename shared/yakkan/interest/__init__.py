"""Interest on late payment."""
