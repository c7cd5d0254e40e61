"""Turn one kernel and the functions it calls into C: storage, operands and control flow.

The meaning of each opcode is in instructions/. The C text holds no PTX names or line
numbers, so an unchanged kernel keeps its cache entry when the program around it changes.
"""

from __future__ import annotations

import re
import zlib
from collections import Counter
from collections.abc import Callable
from functools import cached_property

from . import ptx
from .ptx import TYPE_BITS, Function, Instruction, Label, Module, Register, Unsupported, Variable

Translator = Callable[["FunctionWriter", Instruction], str]

# The order of vg_metric in device/abi.h.
METRICS = ("fp32", "fp64", "global_load", "global_store", "local_load", "local_store")

SPECIAL_REGISTERS = {
    **{
        f"%{name}.{axis}": f"t->{name}[{index}]"
        for name in ("tid", "ntid", "ctaid", "nctaid")
        for index, axis in enumerate("xyz")
    },
    "%laneid": "VG_LANE",
    "%warpid": "(t->rank >> 5)",
    "%nwarpid": "64",
    "%smid": "(t->ctaid[0] % VG_MULTIPROCESSORS)",
    "%nsmid": "VG_MULTIPROCESSORS",
    "%lanemask_eq": "(1u << VG_LANE)",
    "%lanemask_lt": "((1u << VG_LANE) - 1)",
    "%lanemask_le": "((2u << VG_LANE) - 1)",
    "%lanemask_gt": "(~((2u << VG_LANE) - 1))",
    "%lanemask_ge": "(~((1u << VG_LANE) - 1))",
    "%dynamic_smem_size": "t->dynamic_shared_size",
    "%total_smem_size": "t->shared_size",
    "%clock": "t->host->nanoseconds()",
    "%clock64": "t->host->nanoseconds()",
    "%globaltimer": "t->host->nanoseconds()",
    "WARP_SZ": "32",
}

# The system's share of a block's shared memory, where cooperative_groups keeps scratch data.
RESERVED_SHARED = Variable("%reserved_smem_offset_1", "shared", "b8", size=1024, align=16)


def c_type(type_: str) -> str:
    """The C type of a PTX type; 16-bit floats travel as their bits."""
    return type_ if type_ in ("f32", "f64") or type_[0] == "s" else f"u{TYPE_BITS[type_]}"


def reinterpret(value: str, source: str, target: str) -> str:
    """Move bits between C types; integers of different widths extend or truncate."""
    if source == target:
        return value
    if source[0] == "f":
        return reinterpret(f"bits_{source}({value})", "u" + source[1:], target)
    return f"as_{target}({value})" if target[0] == "f" else f"({target})({value})"


def align_up(value: int, alignment: int) -> int:
    return -(-value // alignment) * alignment


def elements(operand: str) -> list[str]:
    """The members of a {vector} or (list) operand; a scalar is its own only member."""
    return [item for item in operand.strip("{}()").split(",") if item]


def function_id(name: str) -> int:
    """A function pointer's offset in VG_FUNCTION_WINDOW."""
    return zlib.crc32(name.encode())


class Layout:
    """Assigns offsets to variables in the order of their first use."""

    def __init__(self) -> None:
        self.offsets: dict[Variable, int] = {}
        self.size = 0
        self.align = 16

    def place(self, variable: Variable) -> int:
        if variable not in self.offsets:
            self.offsets[variable] = align_up(self.size, variable.align)
            self.size = self.offsets[variable] + variable.size
            self.align = max(self.align, variable.align)
        return self.offsets[variable]


class KernelWriter:
    """The C source of a kernel, and the facts that the runtime needs to launch it."""

    def __init__(self, module: Module, kernel: Function, translate: Translator) -> None:
        self.module = module
        self.kernel = kernel
        self.translate = translate
        self.functions = [kernel]
        self.parameters = Layout()
        self.shared = Layout()
        self.dynamic_shared_align = 1
        self.symbols: list[str] = []
        self.sites: list[str] = []
        # The first counters take bytes directly, from accesses whose space is known only at run time.
        self.counters: list[Counter[str]] = [Counter({metric: 1}) for metric in METRICS]
        self.needs_fibers = False
        self.local_size = 0
        self.value_count = 0  # registers and words of call arguments; bounds the C stack
        for parameter in kernel.parameters:
            self.parameters.place(parameter)
        self.source = self._write()

    @property
    def dynamic_shared_offset(self) -> int:
        return align_up(self.shared.size, self.dynamic_shared_align)

    @property
    def static_shared_size(self) -> int:
        """What counts against the limits of a launch."""
        return self.dynamic_shared_offset - (RESERVED_SHARED.size if RESERVED_SHARED in self.shared.offsets else 0)

    @cached_property
    def address_taken(self) -> list[Function]:
        """The functions that an indirect call may reach."""
        names: set[str] = set()
        for variable in self.module.variables.values():
            names.update(re.findall(ptx.NAME, variable.initialiser or ""))
        for function in self.module.functions.values():
            names.update(re.findall(rf"mov\.[ub]64\s+[^,]+,\s*({ptx.NAME})\s*;", function.body or ""))
        return [f for name, f in self.module.functions.items() if name in names and f.body and not f.is_kernel]

    def function_name(self, function: Function) -> str:
        if function not in self.functions:
            self.functions.append(function)
        return f"function{self.functions.index(function)}"

    def symbol_address(self, variable: Variable) -> str:
        if variable.is_extern:
            raise Unsupported(f"{variable.name} is defined in another unit; build without -rdc")
        if variable.name not in self.symbols:
            self.symbols.append(variable.name)
        return f"t->symbols[{self.symbols.index(variable.name)}]"

    def _write(self) -> str:
        prototypes, definitions = [], []
        for function in self.functions:  # grows as calls are met
            writer = FunctionWriter(self, function)
            definitions.append(writer.write())
            prototypes.append(writer.signature + ";")
            self.local_size += writer.frame.size and writer.frame.size + writer.frame.align
            self.value_count += sum(1 + getattr(item, "size", 0) // 8 for item in writer.names)
        header = ['#include "tests/emulator/device/support.h"', f"#define DYNAMIC_SHARED {self.dynamic_shared_offset}"]
        return "\n".join(header + prototypes + definitions) + "\n"


class FunctionWriter:
    def __init__(self, kernel: KernelWriter, function: Function) -> None:
        self.kernel = kernel
        self.function = function
        self.frame = Layout()
        self.names: dict[Register | Variable | Label, str] = {}
        self.declarations: list[str] = []
        self.pending: Counter[str] = Counter()
        self.instruction: Instruction
        formals = [] if function.is_kernel else function.results + function.parameters
        self.names.update((formal, f"a{index}") for index, formal in enumerate(formals))
        arguments = ", ".join(["vg_thread *t", *(f"char *{name}" for name in self.names.values())])
        name = "void vg_kernel" if function.is_kernel else f"static void {kernel.function_name(function)}"
        self.signature = f"{name}({arguments})"

    def find(self, name: str) -> Register | Variable | Label | Function | None:
        if name == RESERVED_SHARED.name:
            return RESERVED_SHARED
        module = self.kernel.module
        return self.instruction.scope.find(name) or module.variables.get(name) or module.functions.get(name)

    def name_of(self, item: Register | Variable | Label) -> str:
        """The C name of a register, a label or a call argument; declares it on first use."""
        if item not in self.names:
            name = self.names[item] = f"{'L' if isinstance(item, Label) else 'r'}{len(self.names)}"
            if isinstance(item, Register):
                self.declarations.append(f"{c_type(item.type)} {name};")
            elif isinstance(item, Variable):
                self.declarations.append(f"_Alignas(16) char {name}[{item.size}];")
        return self.names[item]

    def named(self, operand: str, kind: type[Variable | Label]) -> str:
        item = self.find(operand)
        if not isinstance(item, kind):
            raise Unsupported(f"'{operand}' is not a {kind.__name__.lower()}")
        return self.name_of(item)

    def directive(self, operand: str) -> str:
        item = self.find(operand)
        return item.directive if isinstance(item, Label) else ""

    def read(self, operand: str, type_: str) -> str:
        """A C expression for the operand as a value of the PTX type."""
        target = c_type(type_)
        if operand[0] == "!":
            return f"!{self.read(operand[1:], type_)}"
        if operand[0] in "-0123456789":
            return self._literal(operand, type_)
        name, _, offset = operand.partition("+")
        item = self.find(name)
        if isinstance(item, Register):
            value = self.name_of(item) + (f" + {ptx.parse_number(offset)}" if offset else "")
            return reinterpret(f"({value})" if offset else value, c_type(item.type), target)
        if isinstance(item, Variable):
            return f"({target})({self._address_of(item)} + {ptx.parse_number(offset or '0')})"
        if isinstance(item, Function):
            return f"(VG_FUNCTION_WINDOW + {function_id(item.name)}u)"
        if operand in SPECIAL_REGISTERS:
            return f"({target}){SPECIAL_REGISTERS[operand]}"
        raise Unsupported(f"operand '{operand}'")

    def assign(self, operand: str, type_: str, value: str) -> str:
        """A C statement that stores a value of the PTX type in a register."""
        if operand == "_":
            return ""
        item = self.find(operand)
        if not isinstance(item, Register):
            raise Unsupported(f"destination '{operand}'")
        source = c_type(type_)
        return f"{self.name_of(item)} = {reinterpret(f'({source})({value})', source, c_type(item.type))};"

    def pointer(self, operand: str, space: str, size: int, is_store: bool) -> str:
        """A checked host pointer for the [address] operand of a `size`-byte access."""
        name, _, offset_text = operand.strip("[]").partition("+")
        offset = ptx.parse_number(offset_text or "0")
        item = self.find(name)
        address = f"{self.read(name, 'u64')} + {offset}" if space != "param" or isinstance(item, Register) else ""
        if isinstance(item, Variable):
            if item.space == space == "param":
                if item in self.kernel.parameters.offsets:
                    return f"(t->params + {self.kernel.parameters.offsets[item] + offset})"
                return f"({self.name_of(item)} + {offset})"
            space = space or item.space
        if space == "param" and not self.function.is_kernel:
            space = "local"  # a device function's parameter moves there when its address is taken
        if space in ("global", "local"):
            self.count(f"{space}_{'store' if is_store else 'load'}", size)
        return f"VG_{(space or 'generic').upper()}({address}, {size}, {int(is_store)}, {self.site()})"

    def site(self) -> int:
        """A number by which the runtime can name the current instruction."""
        location = self.instruction.location
        self.kernel.sites.append(self.instruction.text + (f"  ({location})" if location else ""))
        return len(self.kernel.sites) - 1

    def count(self, metric: str, amount: int) -> None:
        self.pending[metric] += amount

    def _literal(self, text: str, type_: str) -> str:
        target, value = c_type(type_), ptx.parse_number(text)
        if text[:2].lower() in ("0f", "0d") and target[0] == "f":
            return f"({target})as_f{32 if text[1] in 'fF' else 64}({value:#x}ull)"
        if type_ == "pred":
            return str(int(value != 0))
        return f"({target}){value!r}" if target[0] == "f" else f"({target}){int(value) % 2**64:#x}ull"

    def _address_of(self, variable: Variable) -> str:
        """The address of a variable within its own state space."""
        kernel = self.kernel
        if variable.space in ("global", "const"):
            if variable.name not in kernel.module.variables:
                raise Unsupported(f"function-scope .{variable.space} variable {variable.name}")
            return kernel.symbol_address(variable)
        if variable.space == "shared":
            if not variable.is_extern:
                return str(kernel.shared.place(variable))
            kernel.dynamic_shared_align = max(kernel.dynamic_shared_align, variable.align, 16)
            return "DYNAMIC_SHARED"
        if variable in kernel.parameters.offsets:
            return str(kernel.parameters.offsets[variable])
        if variable.space == "param" and variable not in self.function.parameters:
            raise Unsupported(f"address of {variable.name}")
        return f"frame + {self.frame.place(variable)}"

    def _flush_counts(self) -> str:
        """One counter increment that stands for all the work since the last one."""
        if not self.pending:
            return ""
        self.kernel.counters.append(self.pending)
        self.pending = Counter()
        return f"t->counters[{len(self.kernel.counters) - 1}]++; "

    def _statement(self, instruction: Instruction) -> str:
        self.instruction = instruction
        ends_run = instruction.guard or instruction.opcode in ("bra", "brx", "ret", "exit", "call")
        before = self._flush_counts() if ends_run else ""
        try:
            code = self.kernel.translate(self, instruction)
            if instruction.guard:
                code = f"if ({self.read(instruction.guard, 'pred')}) {{ {self._flush_counts()}{code} }}"
        except (Unsupported, LookupError, ValueError) as error:
            where = f" at {instruction.location}" if instruction.location else ""
            reason = error if isinstance(error, Unsupported) else "this form is not handled"
            raise Unsupported(f"instruction '{instruction.text}'{where}: {reason}") from error
        return before + code

    def write(self) -> str:
        body = [
            f"{self._flush_counts()}{self.name_of(item)}:;" if isinstance(item, Label) else self._statement(item)
            for item in ptx.parse_body(self.function, self.kernel.module)
        ]
        body.append(self._flush_counts())
        enter, leave = ["u32 carry = 0;"], ""
        if self.frame.size or not self.function.is_kernel:
            enter.append("const u64 caller_top = t->local_size;")
            enter.append(f"const u64 frame = vg_push_frame(t, {self.frame.size}, {self.frame.align});")
            leave = "t->local_size = caller_top;"
        for variable, offset in self.frame.offsets.items():
            if variable.space == "param":
                enter.append(f"__builtin_memcpy(t->local + frame + {offset}, {self.names[variable]}, {variable.size});")
        return "\n".join([self.signature + " {", *self.declarations, *enter, *body, f"done:; {leave}", "}"])
