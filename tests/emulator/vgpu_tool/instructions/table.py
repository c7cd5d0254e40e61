"""The table of handlers, and what all of them use to read operands and to write results."""

from __future__ import annotations

from collections.abc import Callable

from ..codegen import FunctionWriter, Translator
from ..ptx import Instruction, Unsupported

_HANDLERS: dict[tuple[str, bool], tuple[Translator, frozenset[str]]] = {}


def handles(opcodes: str, modifiers: str = "", floats: bool | None = None) -> Callable[[Translator], Translator]:
    """Register a handler; `floats` restricts it to floating-point or to other types."""

    def register(handler: Translator) -> Translator:
        for opcode in opcodes.split():
            for kind in (False, True) if floats is None else (floats,):
                _HANDLERS[opcode, kind] = handler, frozenset(modifiers.split())
        return handler

    return register


def translate(w: FunctionWriter, i: Instruction) -> str:
    entry = _HANDLERS.get((i.opcode, bool(i.types) and is_float(i.types[-1])))
    if not entry:
        raise Unsupported(f"opcode '{i.opcode}' is not implemented")
    handler, known = entry
    for modifier in i.modifiers:
        if modifier not in known:
            raise Unsupported(f"modifier '.{modifier}' is not implemented")
    return handler(w, i)


def is_float(type_: str) -> bool:
    return type_.startswith(("f", "bf"))


def sources(w: FunctionWriter, i: Instruction, *types: str) -> list[str]:
    """The source operands, read as `types`; the last type repeats."""
    types = types or (i.types[-1],)
    return [w.read(operand, types[min(n, len(types) - 1)]) for n, operand in enumerate(i.operands[1:])]


def result(w: FunctionWriter, i: Instruction, value: str, type_: str = "") -> str:
    return w.assign(i.operands[0], type_ or i.types[0], value)
