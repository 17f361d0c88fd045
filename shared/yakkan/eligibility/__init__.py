"""Whether a site may take a plan."""
