"""Integer arithmetic and operations on bits."""

from __future__ import annotations

from ..codegen import FunctionWriter
from ..ptx import TYPE_BITS, Instruction
from .table import handles, result, sources


def widened(type_: str) -> str:
    return f"{'s' if type_[0] == 's' else 'u'}{2 * TYPE_BITS[type_]}"


def with_carry(w: FunctionWriter, i: Instruction, a: str, sign: str, b: str) -> str:
    bits = TYPE_BITS[i.types[0]]
    carry_in = f" {sign} carry" if i.opcode.endswith("c") else ""
    carry_out = f"carry = (wide >> {bits}) & 1;" if i.has("cc") else ""
    total = f"(u{2 * bits})(u{bits})({a}) {sign} (u{bits})({b}){carry_in}"
    return f"{{ u{2 * bits} wide = {total}; {carry_out} {result(w, i, 'wide')} }}"


@handles("add sub addc subc", "cc sat", floats=False)
def integer_add(w: FunctionWriter, i: Instruction) -> str:
    a, b = sources(w, i)
    sign = "+" if i.opcode.startswith("add") else "-"
    if i.has("cc") or i.opcode.endswith("c"):
        return with_carry(w, i, a, sign, b)
    if i.has("sat"):
        return result(w, i, f"vg_clamp((s64){a} {sign} {b}, INT32_MIN, INT32_MAX)")
    return result(w, i, f"{a} {sign} {b}")


@handles("mul mad madc", "lo hi wide cc", floats=False)
def integer_multiply(w: FunctionWriter, i: Instruction) -> str:
    type_ = i.types[0]
    out = widened(type_) if i.has("wide") else type_
    a, b, *addend = sources(w, i, type_, type_, out)
    product = f"{a} * {b}" if i.has("lo") else f"({widened(type_)}){a} * {b}"
    if i.has("hi"):
        product = f"(({product}) >> {TYPE_BITS[type_]})"
    if i.has("cc") or i.opcode == "madc":
        return with_carry(w, i, product, "+", addend[0])
    return result(w, i, " + ".join([product, *addend]), out)


@handles("mul24 mad24", "lo hi", floats=False)
def multiply_24(w: FunctionWriter, i: Instruction) -> str:
    a, b, *addend = sources(w, i)
    a, b = (f"(s64)(({i.types[0]})({x} << 8) >> 8)" for x in (a, b))
    return result(w, i, " + ".join([f"(({a} * {b}) >> {16 * i.has('hi')})", *addend]))


@handles("div rem", floats=False)
def integer_divide(w: FunctionWriter, i: Instruction) -> str:
    a, b = sources(w, i)
    sign, by_minus_one = ("/", f"-{a}") if i.opcode == "div" else ("%", "0")
    value = f"{b} == -1 ? {by_minus_one} : {a} {sign} {b}" if i.types[0][0] == "s" else f"{a} {sign} {b}"
    return result(w, i, f"{b} == 0 ? -1 : {value}")  # a GPU does not trap here


INTEGER_FORMULAS = {
    "abs": "{0} < 0 ? -{0} : {0}",
    "neg": "-{0}",
    "min": "{0} < {1} ? {0} : {1}",
    "max": "{0} > {1} ? {0} : {1}",
    "sad": "({0} < {1} ? {1} - {0} : {0} - {1}) + {2}",
    "and": "{0} & {1}",
    "or": "{0} | {1}",
    "xor": "{0} ^ {1}",
    "not": "~{0}",
    "cnot": "!{0}",
    "brev": "vg_reverse({0}) >> (64 - {bits})",
    "lop3": "vg_lop3({0}, {1}, {2}, {3})",
}


@handles(" ".join(INTEGER_FORMULAS), floats=False)
def integer_formula(w: FunctionWriter, i: Instruction) -> str:
    opcode = "cnot" if (i.opcode, i.types[0]) == ("not", "pred") else i.opcode
    return result(w, i, INTEGER_FORMULAS[opcode].format(*sources(w, i), bits=TYPE_BITS[i.types[0]]))


@handles("shl shr")
def shift(w: FunctionWriter, i: Instruction) -> str:
    a, n = sources(w, i, i.types[0], "u32")
    bits = TYPE_BITS[i.types[0]]
    overflow = f"{a} >> {bits - 1}" if i.opcode == "shr" and i.types[0][0] == "s" else "0"
    return result(w, i, f"{n} < {bits} ? {a} {'<<' if i.opcode == 'shl' else '>>'} {n} : {overflow}")


def bit_count(value: str, i: Instruction) -> str:
    return f"({value} < 32 ? {value} : 32)" if i.has("clamp") else f"({value} & 31)"


@handles("shf", "l r clamp wrap")
def funnel_shift(w: FunctionWriter, i: Instruction) -> str:
    low, high, n = sources(w, i)
    pair, n = f"((u64){high} << 32 | {low})", bit_count(n, i)
    return result(w, i, f"{pair} << {n} >> 32" if i.has("l") else f"{pair} >> {n}")


@handles("bmsk", "clamp wrap")
def bit_mask(w: FunctionWriter, i: Instruction) -> str:
    start, length = (bit_count(value, i) for value in sources(w, i))
    return result(w, i, f"vg_ones({length}) << {start}")


@handles("szext", "clamp wrap")
def extend(w: FunctionWriter, i: Instruction) -> str:
    a, n = sources(w, i, "u32")
    return result(w, i, f"vg_extract({a}, 0, {bit_count(n, i)}, 32, {int(i.types[0] == 's32')})")


@handles("popc clz bfind", "shiftamt")
def count_bits(w: FunctionWriter, i: Instruction) -> str:
    (a,), bits = sources(w, i), TYPE_BITS[i.types[0]]
    length = f"vg_bit_length({a} < 0 ? ~{a} : {a})" if i.types[0][0] == "s" else f"vg_bit_length({a})"
    found = f"{length} ? {bits} - {length} : -1" if i.has("shiftamt") else f"{length} - 1"
    value = {"popc": f"__builtin_popcountll({a})", "clz": f"{bits} - {length}", "bfind": found}[i.opcode]
    return result(w, i, value, "u32")


@handles("fns")
def find_nth_set(w: FunctionWriter, i: Instruction) -> str:
    return result(w, i, f"vg_find_nth({', '.join(sources(w, i))})")


@handles("bfe")
def field_extract(w: FunctionWriter, i: Instruction) -> str:
    type_ = i.types[0]
    a, start, length = sources(w, i, type_, "u8")
    return result(w, i, f"vg_extract({a}, {start}, {length}, {TYPE_BITS[type_]}, {int(type_[0] == 's')})")


@handles("bfi")
def field_insert(w: FunctionWriter, i: Instruction) -> str:
    return result(w, i, f"vg_insert({', '.join(sources(w, i, i.types[0], i.types[0], 'u8'))})")


@handles("prmt")
def permute_bytes(w: FunctionWriter, i: Instruction) -> str:
    return result(w, i, f"vg_permute({', '.join(sources(w, i))})")


@handles("dp4a dp2a", "lo hi")
def dot_product(w: FunctionWriter, i: Instruction) -> str:
    a, b, c = sources(w, i, "u32")
    bits, first = (8 if i.opcode == "dp4a" else 16), 16 * i.has("hi")
    terms = (
        f"({i.types[0][0]}{bits})({a} >> {bits * n}) * ({i.types[1][0]}8)({b} >> {first + 8 * n})"
        for n in range(32 // bits)
    )
    return result(w, i, " + ".join([c, *terms]), "u32")
