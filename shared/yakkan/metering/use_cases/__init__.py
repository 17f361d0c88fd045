"""What can be asked about metered use."""
