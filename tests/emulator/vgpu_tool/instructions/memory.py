"""Moves, loads, stores, atomics and address spaces."""

from __future__ import annotations

from ..codegen import FunctionWriter, c_type, elements
from ..ptx import TYPE_BITS, Instruction
from .floating import pack_float, unpack_float
from .integer import INTEGER_FORMULAS
from .table import handles, is_float, result, sources

SPACES = "global shared shared::cta local const param param::entry param::func"
ORDERING = "weak volatile relaxed acquire release acq_rel sc cta gpu sys"
CACHE_HINTS = (
    "nc ca cg cs lu cv wb wt L1::evict_normal L1::evict_unchanged L1::evict_first L1::evict_last L1::no_allocate "
    "L2::evict_normal L2::evict_first L2::evict_last L2::evict_unchanged L2::cache_hint L2::64B L2::128B L2::256B"
)


def state_space(i: Instruction) -> str:
    return i.pick(SPACES).partition(":")[0]


@handles("mov")
def move(w: FunctionWriter, i: Instruction) -> str:
    (type_,), (target, source) = i.types, i.operands
    if source[0] != "{" and target[0] != "{":
        return result(w, i, w.read(source, type_))
    parts = elements(source if source[0] == "{" else target)
    bits = TYPE_BITS[type_] // len(parts)
    if source[0] == "{":
        shifted = (f"({c_type(type_)}){w.read(part, f'b{bits}')} << {n * bits}" for n, part in enumerate(parts))
        return result(w, i, " | ".join(shifted))
    stores = "".join(w.assign(part, f"b{bits}", f"whole >> {n * bits}") for n, part in enumerate(parts))
    return f"{{ {c_type(type_)} whole = {w.read(source, type_)}; {stores} }}"


def poll(w: FunctionWriter, value: str) -> str:
    """Let other threads run if this one keeps reading the same `value` through `p`."""
    w.kernel.needs_fibers = True
    return f"vg_poll(t, p, {value}, {w.site()});"


def access(w: FunctionWriter, i: Instruction, address: str, count: int, is_store: bool) -> str:
    """Declare `p`, the checked pointer to `count` values."""
    type_ = c_type(i.types[0])
    pointer = w.pointer(address, state_space(i), count * TYPE_BITS[i.types[0]] // 8, is_store)
    return f"{type_} *p = ({type_} *){pointer};"


@handles("ld ldu", f"{SPACES} {ORDERING} {CACHE_HINTS} v2 v4 v8")
def load(w: FunctionWriter, i: Instruction) -> str:
    targets = elements(i.operands[0])
    code = access(w, i, i.operands[1], len(targets), False)
    code += "".join(w.assign(target, i.types[0], f"p[{n}]") for n, target in enumerate(targets))
    if i.has("volatile", "relaxed", "acquire", "cv", "cg") and state_space(i) != "local":
        code += poll(w, f"*(u{min(TYPE_BITS[i.types[0]], 64)} *)p")
    return f"{{ {code} }}"


@handles("st", f"{SPACES} {ORDERING} {CACHE_HINTS} v2 v4 v8")
def store(w: FunctionWriter, i: Instruction) -> str:
    values = elements(i.operands[1])
    stores = "".join(f"p[{n}] = {w.read(value, i.types[0])};" for n, value in enumerate(values) if value != "_")
    return f"{{ {access(w, i, i.operands[0], len(values), True)} {stores} }}"


ATOMIC_FORMULAS = {
    **{name: INTEGER_FORMULAS[name] for name in ("and", "or", "xor", "min", "max")},
    "add": "{0} + {1}",
    "exch": "{1}",
    "cas": "{0} == {1} ? {2} : {0}",
    "inc": "{0} >= {1} ? 0 : {0} + 1",
    "dec": "{0} == 0 || {0} > {1} ? {1} : {0} - 1",
}


@handles("atom red", f"{SPACES} {ORDERING} {' '.join(ATOMIC_FORMULAS)} noftz L2::cache_hint")
def atomic(w: FunctionWriter, i: Instruction) -> str:
    """One device thread runs at a time, so a plain read-modify-write is atomic."""
    type_, operation = i.types[0], i.pick(" ".join(ATOMIC_FORMULAS))
    target, address, *operands = i.operands if i.opcode == "atom" else ["_", *i.operands]
    values = ["old", *(w.read(operand, type_) for operand in operands)]
    formula = ATOMIC_FORMULAS[operation]
    if is_float(type_):
        w.count("fp64" if type_ == "f64" else "fp32", 1)
        members = zip(*(unpack_float(value, type_, i) for value in values))
        update = pack_float([formula.format(*member) for member in members], type_, i)
    else:
        update = formula.format(*values)
    code = f"{access(w, i, address, 1, True)} {c_type(type_)} old = *p; *p = {update}; {w.assign(target, type_, 'old')}"
    if target != "_" and not is_float(type_):
        code += f"if (*p == old) {poll(w, 'old')}"
    return f"{{ {code} }}"


@handles("cvta", f"{SPACES} to")
def convert_address(w: FunctionWriter, i: Instruction) -> str:
    (address,), space = sources(w, i), state_space(i)
    if space == "param" and not w.function.is_kernel:
        space = "local"
    window = "0" if space in ("global", "const") else f"VG_{space.upper()}_WINDOW"
    return result(w, i, f"{address} {'-' if i.has('to') else '+'} {window}")


@handles("isspacep", "global shared shared::cta local param")
def is_in_space(w: FunctionWriter, i: Instruction) -> str:
    address, space = w.read(i.operands[1], "u64"), state_space(i)
    inside = {name: f"VG_IN_WINDOW({address}, VG_{name.upper()}_WINDOW)" for name in ("shared", "local", "param")}
    return result(w, i, inside.get(space) or f"!{inside['shared']} && !{inside['local']}", "pred")


@handles("createpolicy", f"fractional range {CACHE_HINTS}")
def cache_policy(w: FunctionWriter, i: Instruction) -> str:
    return result(w, i, "0")


@handles("prefetch prefetchu", f"global local L1 L2 {CACHE_HINTS}")
@handles("membar fence", f"{ORDERING} gl")
@handles("griddepcontrol", "wait launch_dependents")
def no_effect(w: FunctionWriter, i: Instruction) -> str:
    """Memory is sequentially consistent and has no caches, and grids never overlap."""
    return ""
