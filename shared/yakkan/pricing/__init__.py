"""From a request and its terms to a bill."""
