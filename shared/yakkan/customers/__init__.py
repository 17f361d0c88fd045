"""Customers, their dated contracts, and the retailer's own settings."""
