"""Compatibility: the names to which the first release gave a meaning of their own.

Requests and terms files that were written for it rely on them. Nothing is ever added here, because a
terms file can say each of these things itself, under any name.
"""

# Any request may give these, whether or not its terms define them.
UNIT_PRICES = frozenset({"fuel", "island", "market_average", "procurement"})
# Asking for one of these where it is not offered is `contract_not_allowed`, not a spelling mistake.
OPTIONS = frozenset({"long_term", "paper_statement"})
# The `unit` of a market adjustment that names none. No request may give it as negative.
MARKET_UNIT_PRICE = "market_average"
# By its name, the `working_prefix` of a fuel formula that gives none.
WORKING_PREFIXES = {"island": "離島"}
