"""Comparison and selection."""

from __future__ import annotations

from ..codegen import FunctionWriter
from ..ptx import Instruction
from .floating import scalar_type, unpack_float
from .table import handles, is_float, result, sources

COMPARISONS = "eq ne lt le gt ge lo ls hi hs equ neu ltu leu gtu geu num nan"
BITWISE = {"and": "&", "or": "|", "xor": "^"}

RELATIONS = {
    "eq": "{0} == {1}", "ne": "{0} != {1}", "lt": "{0} < {1}", "le": "{0} <= {1}", "gt": "{0} > {1}",
    "ge": "{0} >= {1}", "lo": "{0} < {1}", "ls": "{0} <= {1}", "hi": "{0} > {1}", "hs": "{0} >= {1}",
    "neu": "{0} != {1}", "ltu": "!({0} >= {1})", "leu": "!({0} > {1})", "gtu": "!({0} <= {1})",
    "geu": "!({0} < {1})", "equ": "!__builtin_islessgreater({0}, {1})",
    "num": "!__builtin_isunordered({0}, {1})", "nan": "__builtin_isunordered({0}, {1})",
}  # fmt: skip


def comparisons(w: FunctionWriter, i: Instruction) -> list[str]:
    """The outcome for each member of the operands."""
    type_, relation = i.types[-1], i.pick(COMPARISONS)
    a, b = (w.read(operand, type_) for operand in i.operands[1:3])
    if not is_float(type_):
        return [RELATIONS[relation].format(a, b)]
    formula = "__builtin_islessgreater({0}, {1})" if relation == "ne" else RELATIONS[relation]
    return [formula.format(*pair) for pair in zip(unpack_float(a, type_, i), unpack_float(b, type_, i))]


def combined(w: FunctionWriter, i: Instruction, outcome: str) -> str:
    operation = i.pick("and or xor")
    return f"({outcome}) {BITWISE[operation]} {w.read(i.operands[3], 'pred')}" if operation else outcome


@handles("setp", f"{COMPARISONS} and or xor ftz")
def set_predicate(w: FunctionWriter, i: Instruction) -> str:
    outcomes = comparisons(w, i)
    first, _, second = i.operands[0].partition("|")
    if not second:
        return w.assign(first, "pred", combined(w, i, outcomes[0]))
    other = outcomes[1] if len(outcomes) == 2 else f"!({outcomes[0]})"
    stores = w.assign(first, "pred", "p") + w.assign(second, "pred", "q")
    return f"{{ u8 p = {combined(w, i, outcomes[0])}, q = {combined(w, i, other)}; {stores} }}"


@handles("set", f"{COMPARISONS} and or xor ftz")
def set_value(w: FunctionWriter, i: Instruction) -> str:
    outcomes = comparisons(w, i)
    all_ones = "0xffffu" if len(outcomes) == 2 else "-1"
    true = {"f32": "1", "f16": "0x3c00u", "bf16": "0x3f80u"}.get(scalar_type(i.types[0]), all_ones)
    return result(w, i, " | ".join(f"(({combined(w, i, o)}) ? {true} : 0) << {16 * n}" for n, o in enumerate(outcomes)))


@handles("selp")
def select(w: FunctionWriter, i: Instruction) -> str:
    a, b, condition = sources(w, i, i.types[0], i.types[0], "pred")
    return result(w, i, f"{condition} ? {a} : {b}")


@handles("slct")
def select_by_sign(w: FunctionWriter, i: Instruction) -> str:
    a, b, c = sources(w, i, i.types[0], i.types[0], i.types[1])
    return result(w, i, f"{c} >= 0 ? {a} : {b}")
