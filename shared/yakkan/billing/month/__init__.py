"""The rules by which a month's bills follow from stored contracts and readings. docs/month.md has them."""
