"""Tables of items. `port` says what a table does, and `dynamodb` and `sqlite` each do it."""
