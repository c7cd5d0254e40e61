"""The C translation of each PTX opcode. Importing a module of this package registers its handlers.

A handler lists the modifiers that it understands. Any other modifier is an error, so that none is ignored by accident.
Functions named vg_* are in device/support.h.
"""

from . import collectives, comparison, control, floating, integer, memory
from .table import translate

__all__ = ["collectives", "comparison", "control", "floating", "integer", "memory", "translate"]
