"""What each kind of charge does to a bill. Its class is in the module of the same name in `terms.charges`."""

from importlib import import_module
from pkgutil import iter_modules

from yakkan.pricing.charges.registry import FUNCTIONS

__all__ = ["FUNCTIONS"]

for _found in iter_modules(__path__, f"{__name__}."):
    import_module(_found.name)
