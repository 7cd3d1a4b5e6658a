"""The problem (A1 + alpha A2) x = lambda (B1 + beta B2) x: solve, sweep, classify."""

from .._moved import MOVED, forwarder
from .modes import Modes
from .pencil import Pencil
from .sweep import Sweep

__all__ = ["Modes", "Pencil", "Sweep"]
__all__ += MOVED[__name__]
__getattr__ = forwarder(__name__)
