"""Questions about a contract: its dates, and what ending, changing or breaking it costs."""
