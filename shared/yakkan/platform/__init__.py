"""Storage, queues, spreadsheets, HTTP and telemetry. It knows nothing of tariffs."""
