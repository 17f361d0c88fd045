"""Serving routes: `routing` declares them, and `handler` answers API Gateway with them."""
