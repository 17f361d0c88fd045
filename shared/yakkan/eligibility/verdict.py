"""The old home of `Verdict`, until the hand-written OpenAPI answers go."""

from yakkan.eligibility.result import Verdict

__all__ = ["Verdict"]
