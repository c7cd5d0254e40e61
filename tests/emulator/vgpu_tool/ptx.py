"""PTX parser. A module is split eagerly; a function body is parsed only when needed."""

from __future__ import annotations

import re
import struct
from dataclasses import dataclass, field

from .cache import ToolError

TYPE_BITS = {f"{kind}{bits}": bits for kind in "bus" for bits in (8, 16, 32, 64)} | {
    "b128": 128, "f16": 16, "bf16": 16, "f16x2": 32, "bf16x2": 32, "f32": 32, "f64": 64, "pred": 8,
}  # fmt: skip
NAME = r"[A-Za-z_$%][\w$]*"


class Unsupported(ToolError):
    """PTX that the translator does not handle."""


@dataclass(eq=False)
class Variable:
    name: str
    space: str
    type: str
    size: int
    align: int
    is_extern: bool = False
    initialiser: str | None = None


@dataclass(eq=False)
class Register:
    type: str


@dataclass(eq=False)
class Label:
    """A jump target, or the name of the .branchtargets or .callprototype in `directive`."""

    directive: str = ""


@dataclass(eq=False)
class Function:
    name: str
    is_kernel: bool
    results: list[Variable]
    parameters: list[Variable]
    directives: str
    body: str | None

    def dimensions(self, directive: str) -> list[int]:
        """The three extents of .maxntid or .reqntid; zeros if absent."""
        match = re.search(rf"\.{directive}\s+([\d,\s]+)", self.directives)
        return ([int(n) for n in match[1].split(",")] + [1, 1])[:3] if match else [0, 0, 0]


@dataclass
class Module:
    variables: dict[str, Variable] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)


@dataclass
class Scope:
    parent: Scope | None = None
    names: dict[str, Register | Variable | Label] = field(default_factory=dict)
    register_ranges: dict[str, tuple[str, int]] = field(default_factory=dict)

    def find(self, name: str) -> Register | Variable | Label | None:
        if name in self.names:
            return self.names[name]
        prefix = name.rstrip("0123456789")
        if prefix != name and prefix in self.register_ranges:
            type_, count = self.register_ranges[prefix]
            if int(name[len(prefix) :]) < count:
                return self.names.setdefault(name, Register(type_))
        return self.parent.find(name) if self.parent else None


@dataclass
class Instruction:
    opcode: str
    modifiers: list[str]
    types: list[str]
    operands: list[str]
    guard: str | None
    scope: Scope
    text: str
    location: str

    def has(self, *modifiers: str) -> bool:
        return any(modifier in self.modifiers for modifier in modifiers)

    def pick(self, choices: str, default: str = "") -> str:
        """The first modifier among the space-separated `choices`."""
        allowed = choices.split()
        return next((modifier for modifier in self.modifiers if modifier in allowed), default)


def parse_number(text: str) -> int | float:
    """An integer or decimal literal; a hexadecimal float gives its bit pattern."""
    if text[:2] in ("0f", "0F", "0d", "0D"):
        return int.from_bytes(bytes.fromhex(text[2:]), "big")
    if re.fullmatch(r"-?0[0-7]+U?", text):
        return int(text.rstrip("U"), 8)
    try:
        return int(text.rstrip("U"), 0)
    except ValueError:
        try:
            return float(text)
        except ValueError:
            raise Unsupported(f"operand '{text}'") from None


def parse_variables(text: str) -> list[Variable]:
    declaration, _, initialiser = text.partition("=")
    align = re.search(r"\.align\s+(\d+)", declaration)
    declaration = re.sub(r"\.align\s+\d+", "", declaration)
    words = re.findall(r"\.(\w+)", declaration)
    space = next((w for w in words if w in ("param", "global", "const", "shared", "local")), None)
    type_ = next((w for w in words if w in TYPE_BITS), None)
    if not space or not type_:
        raise Unsupported(f"declaration '{text.strip()[:120]}'")
    element = TYPE_BITS[type_] // 8 * (4 if "v4" in words else 2 if "v2" in words else 1)
    alignment = int(align[1]) if align and "ptr" not in words else element
    variables = []
    for name, extents in re.findall(rf"({NAME})((?:\s*\[\d*\])*)", re.sub(r"\.\w+", "", declaration)):
        size = element
        for extent in re.findall(r"\[(\d*)\]", extents):
            size *= int(extent or 0)
        value = initialiser.strip() or None
        variables.append(Variable(name, space, type_, size, alignment, "extern" in words, value))
    return variables


def parse_parameters(text: str | None) -> list[Variable]:
    return [parse_variables(item)[0] for item in (text or "").split(",") if item.strip()]


def parse_initialiser(variable: Variable) -> tuple[bytes, list[tuple[int, str, int]]]:
    """The initial bytes, and (offset, symbol, addend) for each address among them."""
    width = TYPE_BITS[variable.type] // 8
    data = bytearray()
    addresses = []
    for item in re.findall(r"[^{},\s]+", variable.initialiser or ""):
        value: int | float = 0
        if item[0] in "-0123456789" and "(" not in item:
            value = parse_number(item)
        elif address := re.fullmatch(rf"(?:(0x[0-9A-Fa-f]+)\()?(?:generic\()?({NAME})\)?(?:\+(-?\d+))?\)*", item):
            # An unaligned address is spelt as eight masked bytes; the first stands for all.
            if address[1] is None or int(address[1], 16) == 0xFF:
                addresses.append((len(data), address[2], int(address[3] or 0)))
        else:
            raise Unsupported(f"initialiser '{item}' of {variable.name}")
        if isinstance(value, float):
            data += struct.pack("<f" if width == 4 else "<d", value)
        else:
            data += (value % 256**width).to_bytes(width, "little")
    return bytes(data), addresses


_COMMENT = re.compile(r'("[^"\n]*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
_BRACE = re.compile(r"[{}]")
_TOP_LEVEL = re.compile(
    rf"""\s*(?:
        \.(?P<line>version|target|address_size|file|loc)\b(?P<rest>[^\n]*)
      | (?P<section>\.section)[^{{]*\{{
      | (?:\.(?:visible|extern|weak)\s+)*\.(?P<kind>entry|func)\s*(?:\((?P<results>[^)]*)\))?\s*
        (?P<name>{NAME})\s*(?:\((?P<parameters>[^)]*)\))?
        (?P<directives>(?:\.pragma[^;]*;|[^{{;])*)(?P<end>[{{;])
      | (?P<statement>[^;]+);
    )""",
    re.VERBOSE,
)


def _closing_brace(text: str, start: int) -> int:
    depth = 1
    for brace in _BRACE.finditer(text, start):
        depth += 1 if brace[0] == "{" else -1
        if depth == 0:
            return brace.start()
    raise Unsupported("unbalanced braces")


def parse_module(text: str) -> Module:
    text = _COMMENT.sub(lambda match: match[1] or "", text).rstrip("\0 \t\n")
    module = Module()
    aliases = []
    position = 0
    while position < len(text):
        match = _TOP_LEVEL.match(text, position)
        if not match:
            raise Unsupported(f"text '{text[position : position + 80].strip()}'")
        position = match.end()
        if match["line"] == "file":
            module.files[match["rest"].split()[0]] = match["rest"].split('"')[1]
        elif match["section"]:
            position = _closing_brace(text, position) + 1
        elif match["kind"]:
            body = None
            if match["end"] == "{":
                end = _closing_brace(text, position)
                body, position = text[position:end], end + 1
            if body is not None or match["name"] not in module.functions:
                signature = parse_parameters(match["results"]), parse_parameters(match["parameters"])
                function = Function(match["name"], match["kind"] == "entry", *signature, match["directives"], body)
                module.functions[function.name] = function
        elif statement := match["statement"]:
            if statement.startswith(".alias"):
                aliases.append(re.findall(NAME, statement[len(".alias") :]))
            elif not statement.startswith(".pragma"):
                module.variables.update((v.name, v) for v in parse_variables(statement))
    for alias, original in aliases:
        module.functions[alias] = module.functions[original]
    return module


_STATEMENT = re.compile(
    rf"""\s*(?:
        (?P<brace>[{{}}])
      | \.loc\s+(?P<file>\d+)\s+(?P<line>\d+)[^\n]*
      | (?P<label>{NAME})\s*:(?!:)\s*(?:(?P<directive>\.(?:branchtargets|callprototype|calltargets)[^;]*);)?
      | (?P<statement>[^;]*);
    )""",
    re.VERBOSE,
)
_INSTRUCTION = re.compile(rf"(?:@(!?\s*{NAME})\s+)?([\w.:]+)\s*(.*)", re.DOTALL)
_OPERAND = re.compile(r"\{[^}]*\}(?:\|[^,]*)?|\[[^\]]*\]|\([^)]*\)|[^,]+")


def _declare_registers(statement: str, scope: Scope) -> None:
    match = re.fullmatch(r"\.reg\s*\.(\w+)\s*([^.]*)", statement)
    if not match or match[1] not in TYPE_BITS:
        raise Unsupported(f"declaration '{statement}'")
    for name, count in re.findall(rf"({NAME})(?:<(\d+)>)?", match[2]):
        if count:
            scope.register_ranges[name] = match[1], int(count)
        else:
            scope.names[name] = Register(match[1])


def _parse_instruction(statement: str, scope: Scope, location: str) -> Instruction:
    match = _INSTRUCTION.fullmatch(statement)
    if not match:
        raise Unsupported(f"statement '{statement}'")
    opcode, *suffixes = match[2].split(".")
    modifiers = [suffix for suffix in suffixes if suffix not in TYPE_BITS]
    types = [suffix for suffix in suffixes if suffix in TYPE_BITS]
    operands = _OPERAND.findall("".join(match[3].split()))
    return Instruction(opcode, modifiers, types, operands, match[1], scope, " ".join(statement.split()), location)


def parse_body(function: Function, module: Module) -> list[Instruction | Label]:
    scope = Scope(names={v.name: v for v in function.results + function.parameters})
    items: list[Instruction | Label] = []
    location = ""
    text = (function.body or "").rstrip()
    position = 0
    while position < len(text):
        match = _STATEMENT.match(text, position)
        if not match:
            raise Unsupported(f"text '{text[position : position + 80].strip()}'")
        position = match.end()
        if match["brace"]:
            scope = Scope(scope) if match["brace"] == "{" else scope.parent or scope
        elif match["file"]:
            location = f"{module.files.get(match['file'], '?')}:{match['line']}"
        elif match["label"]:
            label = scope.names[match["label"]] = Label(match["directive"] or "")
            if not label.directive:
                items.append(label)
        elif (statement := match["statement"].strip()).startswith(".reg"):
            _declare_registers(statement, scope)
        elif statement.startswith("."):
            if not statement.startswith(".pragma"):
                scope.names.update((v.name, v) for v in parse_variables(statement))
        elif statement:
            items.append(_parse_instruction(statement, scope, location))
    return items
