"""What meters recorded: usage files, pricing from them, and estimates."""
