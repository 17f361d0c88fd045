"""Bills that are issued and kept: jobs, invoices, revisions, runs and statements."""
