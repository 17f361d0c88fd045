"""What staff and other systems do with bills and runs."""
