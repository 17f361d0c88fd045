"""Rates and their inputs as a stack keeps them."""
