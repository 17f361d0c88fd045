"""What each kind of charge does to a bill."""
