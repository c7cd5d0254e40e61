"""Floating-point arithmetic and conversions. The 16-bit formats compute in double and round once."""

from __future__ import annotations

from ..codegen import FunctionWriter, c_type
from ..ptx import TYPE_BITS, Instruction, Unsupported
from .table import handles, is_float, result, sources

ROUNDING = "rn rz rm rp"


def scalar_type(type_: str) -> str:
    return type_.removesuffix("x2")


def unpack_float(value: str, type_: str, i: Instruction) -> list[str]:
    """The members of a floating-point operand as C floats, flushed if .ftz asks for it."""
    scalar, flush = scalar_type(type_), i.has("ftz")
    members = [f"(u16){value}", f"(u16)({value} >> 16)"] if scalar != type_ else [value]
    members = [f"vg_flush_{scalar}({member})" if flush else member for member in members]
    return [f"vg_widen_{scalar}({member})" if TYPE_BITS[scalar] == 16 else member for member in members]


def pack_float(members: list[str], type_: str, i: Instruction) -> str:
    scalar = scalar_type(type_)

    def finish(value: str) -> str:
        if i.has("sat"):
            value = f"vg_saturate({value})"
        if i.has("relu"):
            value = f"vg_relu({value})"
        if TYPE_BITS[scalar] == 16:
            value = f"vg_narrow_{scalar}({value}, VG_{i.pick(ROUNDING, 'rn').upper()})"
        return f"vg_flush_{scalar}({value})" if i.has("ftz") else value

    return finish(members[0]) + (f" | (u32){finish(members[1])} << 16" if scalar != type_ else "")


def directed(formula: str, values: list[str], type_: str, i: Instruction, suffix: str = "") -> str:
    """Evaluate a formula under the instruction's rounding mode."""
    mode = i.pick("rz rm rp")
    if not mode or type_ not in ("f32", "f64"):
        return formula.format(*values, f=suffix)
    names = [f"x{n}" for n in range(len(values))]
    inputs = "".join(f"__auto_type {name} = {value}; " for name, value in zip(names, values))
    pins = "".join(f"VG_PIN({name}); " for name in names)
    return (
        f"({{ {inputs}u32 saved = vg_set_rounding(VG_{mode.upper()}); {pins}"
        f"{type_} y = {formula.format(*names, f=suffix)}; VG_PIN(y); vg_restore_rounding(saved); y; }})"
    )


# Opcode: formula, flops. {f} is the float suffix of C's math functions.
FLOAT_FORMULAS = {
    "add": ("{0} + {1}", 1),
    "sub": ("{0} - {1}", 1),
    "mul": ("{0} * {1}", 1),
    "div": ("{0} / {1}", 1),
    "fma": ("__builtin_fma{f}({0}, {1}, {2})", 2),
    "mad": ("__builtin_fma{f}({0}, {1}, {2})", 2),
    "rcp": ("1 / {0}", 1),
    "sqrt": ("__builtin_sqrt{f}({0})", 1),
    "rsqrt": ("1 / __builtin_sqrt({0})", 1),
    "sin": ("__builtin_sin({0})", 1),
    "cos": ("__builtin_cos({0})", 1),
    "tanh": ("__builtin_tanh({0})", 1),
    "lg2": ("__builtin_log2({0})", 1),
    "ex2": ("__builtin_exp2({0})", 1),
    "neg": ("-{0}", 0),
    "abs": ("__builtin_fabs{f}({0})", 0),
    "copysign": ("__builtin_copysign{f}({1}, {0})", 0),
    "min": ("vg_min{f}({0}, {1})", 0),
    "max": ("vg_max{f}({0}, {1})", 0),
}


@handles(" ".join(FLOAT_FORMULAS), f"{ROUNDING} ftz sat relu approx full NaN", floats=True)
def float_formula(w: FunctionWriter, i: Instruction) -> str:
    (type_,) = i.types
    formula, flops = FLOAT_FORMULAS[i.opcode]
    if i.opcode in ("min", "max") and len(i.operands) != 3:
        raise Unsupported("only the two-input form is implemented")
    if i.has("NaN"):
        formula = f'__builtin_isunordered({{0}}, {{1}}) ? __builtin_nan("") : {formula}'
    if type_ == "f64" and i.has("approx") and i.has("ftz"):
        formula = f"vg_upper_word({formula.replace('{0}', 'vg_upper_word({0})')})"
    if flops:
        w.count("fp64" if type_ == "f64" else "fp32", flops * (2 if type_.endswith("x2") else 1))
    operands = [unpack_float(value, type_, i) for value in sources(w, i)]
    suffix = "f" if type_ == "f32" else ""
    return result(w, i, pack_float([directed(formula, list(m), type_, i, suffix) for m in zip(*operands)], type_, i))


FLOAT_TESTS = {
    "finite": "__builtin_isfinite({0})",
    "infinite": "__builtin_isinf({0}) != 0",
    "number": "{0} == {0}",
    "notanumber": "{0} != {0}",
    "normal": "__builtin_isnormal({0}) || {0} == 0",
    "subnormal": "__builtin_isfinite({0}) && !__builtin_isnormal({0}) && {0} != 0",
}


@handles("testp", " ".join(FLOAT_TESTS))
def classify(w: FunctionWriter, i: Instruction) -> str:
    return result(w, i, FLOAT_TESTS[i.modifiers[0]].format(*sources(w, i)), "pred")


def integer_range(type_: str) -> str:
    bits = TYPE_BITS[type_]
    return f"INT{bits}_MIN, INT{bits}_MAX" if type_[0] == "s" else f"0, UINT{bits}_MAX"


@handles("cvt", f"{ROUNDING} rni rzi rmi rpi ftz sat relu")
def convert(w: FunctionWriter, i: Instruction) -> str:
    target, source = i.types
    values = sources(w, i)
    if is_float(source):
        flushed = source == "f32"
        values = [
            unpack_float(value, source, i)[0] if flushed or TYPE_BITS[source] == 16 else value for value in values
        ]
        if mode := i.pick("rni rzi rmi rpi"):
            function = {"rni": "rint", "rzi": "trunc", "rmi": "floor", "rpi": "ceil"}[mode]
            values = [f"__builtin_{function}({value})" for value in values]
    if is_float(target):
        if target in ("f32", "f64"):
            values = [directed(f"({target}){{0}}", values, target, i)]
        return result(w, i, pack_float(values[::-1], target, i))
    (value,) = values
    if is_float(source):
        nan = f"1ull << {TYPE_BITS[target] - 1}" if source == "f64" or TYPE_BITS[target] == 64 else "0"
        value = f"VG_TO_INTEGER({c_type(target)}, {value}, {integer_range(target)}, {nan})"
    elif i.has("sat"):
        value = f"vg_clamp({value}, {integer_range(target)})"
    return result(w, i, value)
