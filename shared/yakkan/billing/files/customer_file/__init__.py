"""Files of customers to bill: a table with one row a bill, or JSON Lines with one job a line."""

from yakkan.billing.files.customer_file.columns import TEMPLATE
from yakkan.billing.files.customer_file.reader import read_customers

__all__ = ["TEMPLATE", "read_customers"]
