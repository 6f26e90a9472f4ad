"""The helper behind the book. __init__.pyi lists its public names; docs/helper.md explains them.

Each is imported when it is first used, so that a command loads only what it needs.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
