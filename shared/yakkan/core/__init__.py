"""What every part of the business shares: numbers, money, days, field types, problems and messages."""
