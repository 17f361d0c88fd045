"""Japanese electricity supply terms as data, billed exactly to the yen.

The names in `__all__` are the whole public interface. See docs/python.md.
"""

__all__ = ["Problem", "adjustment", "check_eligibility", "compare", "late_interest", "price"]

# Every command and function starts by importing this package, so it loads nothing, not even `typing`.
TYPE_CHECKING = False

if TYPE_CHECKING:
    from yakkan.core.problems import Problem
    from yakkan.library import adjustment, check_eligibility, compare, late_interest, price
else:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from yakkan import library

        return getattr(library, name)

    def __dir__():
        return [*__all__, *(name for name in globals() if name.startswith("__"))]
