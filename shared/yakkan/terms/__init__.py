"""A retailer's supply terms: their model, their YAML file, and finding the version in force."""
