"""Which plans a site is compared on, over which months, and on what assumptions."""
