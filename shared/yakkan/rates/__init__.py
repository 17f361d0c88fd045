"""Monthly unit prices: their inputs, how they are derived, and their publication."""
