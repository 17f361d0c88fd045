"""What a stored revision of terms and one of a rate have in common."""

from datetime import datetime
from typing import Any

from yakkan.platform.storage.port import Item, instant_text
from yakkan.terms.revisions import Content, Published


def publication_fields(revision: Published[Any]) -> Item:
    """Gives the fields that say who published a revision, and when."""
    return {"publisher": revision.publisher, "published_at": instant_text(revision.published_at)}


def published(content: Content, item: Item) -> Published[Content]:
    """Reads those fields back, round the content."""
    return Published(content, item["publisher"], datetime.fromisoformat(item["published_at"]))


def visible(item: Item, as_of: datetime | None) -> bool:
    """Tells whether an item had been published by that instant."""
    return as_of is None or item["published_at"] <= instant_text(as_of)
