"""Virtual elements."""

from .._moved import MOVED, forwarder
from .kernels import Kernel, kernel
from .problems import laplace
from .space import Space
from .variants.steklov import steklov

__all__ = ["Kernel", "Space", "kernel", "laplace", "steklov"]
__all__ += MOVED[__name__]
__getattr__ = forwarder(__name__)
