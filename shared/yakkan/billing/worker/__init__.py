"""The functions that dispatch runs and bill jobs from the queue."""
