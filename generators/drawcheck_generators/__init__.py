"""The textbook sampling methods, one family a file. Importing the package registers them all.

Ross, in the docstrings, is Sheldon Ross, *Simulation*. U is uniform on [0, 1); Int rounds down.
"""

from importlib import import_module
from pkgutil import iter_modules

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
