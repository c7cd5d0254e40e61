"""Branches, calls and traps."""

from __future__ import annotations

import re

from .. import ptx
from ..codegen import FunctionWriter, elements, function_id
from ..ptx import Function, Instruction, Label, Variable
from .table import handles


@handles("bra", "uni")
def branch(w: FunctionWriter, i: Instruction) -> str:
    return f"goto {w.named(i.operands[0], Label)};"


@handles("brx", "idx uni")
def branch_indexed(w: FunctionWriter, i: Instruction) -> str:
    targets = re.findall(ptx.NAME, w.directive(i.operands[1]).removeprefix(".branchtargets"))
    cases = "".join(f"case {n}: goto {w.named(target, Label)}; " for n, target in enumerate(targets))
    return f"switch ({w.read(i.operands[0], 'u32')}) {{ {cases}default: {fault(w, 'branch index out of range')} }}"


def fault(w: FunctionWriter, message: str) -> str:
    return f't->host->fault("{message}", {w.site()});'


@handles("ret exit", "uni")
def leave(w: FunctionWriter, i: Instruction) -> str:
    if i.opcode == "ret" or w.function.is_kernel:
        return "goto done;"
    w.kernel.needs_fibers = True
    return "t->host->exit();"


@handles("trap brkpt")
def trap(w: FunctionWriter, i: Instruction) -> str:
    return f"t->host->trap({w.site()});"


@handles("call", "uni")
def call(w: FunctionWriter, i: Instruction) -> str:
    operands = list(i.operands)
    results = elements(operands.pop(0)) if operands[0][0] == "(" else []
    callee = operands.pop(0)
    inputs = elements(operands.pop(0)) if operands and operands[0][0] == "(" else []
    arguments = [w.named(name, Variable) for name in results + inputs]

    def invoke(function: Function) -> str:
        return f"{w.kernel.function_name(function)}({', '.join(['t', *arguments])});"

    function = w.find(callee)
    if isinstance(function, Function):
        if function.body is not None:
            return invoke(function)
        if callee == "__assertfail":
            text, file, line, name, _ = arguments
            return f"t->host->assertion(*(u64 *){text}, *(u64 *){file}, *(u32 *){line}, *(u64 *){name}, {w.site()});"
        return fault(w, f"unsupported call of {callee}, which has no body in this PTX module")
    sizes = [item.size for item in map(w.find, results + inputs) if isinstance(item, Variable)]
    cases = "".join(
        f"case {function_id(candidate.name)}u: {invoke(candidate)} break; "
        for candidate in dict.fromkeys(w.kernel.address_taken)
        if [formal.size for formal in candidate.results + candidate.parameters] == sizes
    )
    invalid = fault(w, "call through an invalid device function pointer")
    return f"switch ({w.read(callee, 'u64')} - VG_FUNCTION_WINDOW) {{ {cases}default: {invalid} }}"
