"""The translator's entry point, started by the runtime on a cache miss.

    jit index MODULE_DIR                 module.ptx -> module.info, module.data
    jit kernel MODULE_DIR NAME STEM      -> STEM.info, STEM.sites and a shared object
    jit registers MODULE_DIR NAME STEM   -> STEM.registers

runtime/module.cpp reads these files.
"""

from __future__ import annotations

import os
import pickle
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from . import instructions, ptx, toolkit
from .build import host_compiler, run_compiler
from .cache import HOME, ROOT, ToolError, cache_root, digest, locked, publish, staged
from .codegen import METRICS, KernelWriter, function_id

# device/support.h relies on the last two: its slow path pushes below the stack pointer and
# preserves 128 bits of each vector register.
KERNEL_FLAGS = [
    "-x",
    "c",
    "-std=gnu11",
    "-O1",
    "-w",
    "-fPIC",
    "-shared",
    "-nostartfiles",
    "-pipe",
    "-fwrapv",
    "-fno-strict-aliasing",
    "-fno-math-errno",
    "-ffp-contract=off",
    "-fno-stack-protector",
    "-fcf-protection=none",
    "-fno-asynchronous-unwind-tables",
    "-mno-red-zone",
    "-mprefer-vector-width=128",
]
CPU_FEATURES = {"fma": "-mfma", "f16c": "-mf16c", "bmi2": "-mbmi2", "popcnt": "-mpopcnt"}


def kernel_flags() -> list[str]:
    present = re.findall(r"^flags\s*:(.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)[0].split()
    return KERNEL_FLAGS + [flag for feature, flag in CPU_FEATURES.items() if feature in present]


def index_module(directory: Path) -> None:
    module = ptx.parse_module((directory / "module.ptx").read_text(errors="replace"))
    lines: list[str] = []
    blob = bytearray()
    for variable in module.variables.values():
        if variable.space not in ("global", "const") or variable.is_extern:
            continue
        data, addresses = ptx.parse_initialiser(variable)
        lines.append(f"variable {variable.name} {variable.size} {len(blob)} {len(data)}")
        blob += data
        for offset, symbol, addend in addresses:
            if symbol in module.functions:
                lines.append(f"function_pointer {offset} {function_id(module.functions[symbol].name)}")
            else:
                lines.append(f"pointer {offset} {symbol} {addend}")
    publish(directory / "module.pickle", pickle.dumps(module))
    publish(directory / "module.data", bytes(blob))
    publish(directory / "module.info", "\n".join(lines) + "\n")


def compile_source(source: str) -> Path:
    """The shared object for this C text, shared by all programs that produce it."""
    flags, headers = kernel_flags(), sorted(HOME.glob("device/*.h"))
    key = digest(source, host_compiler(), *flags, *(header.read_bytes() for header in headers))
    library = cache_root() / "kernels" / f"{key}.so"
    with locked(library):
        if not library.exists():
            unit = library.with_suffix(".c")
            publish(unit, source)
            with staged(library) as scratch:
                run_compiler(*flags, "-I", ROOT, unit, "-o", scratch, "-Wl,--as-needed", "-lm")
    return library


def build_kernel(directory: Path, name: str, stem: str) -> None:
    module: ptx.Module = pickle.loads((directory / "module.pickle").read_bytes())
    if name not in module.functions:
        raise ToolError(f"the PTX has no kernel {name}")
    kernel = module.functions[name]
    writer = KernelWriter(module, kernel, instructions.translate)
    rows: list[Sequence[object]] = [
        ["library", compile_source(writer.source).name],
        ["shared", writer.static_shared_size, writer.dynamic_shared_offset],
        ["local", writer.local_size],
        ["values", writer.value_count],
        ["fibers", int(writer.needs_fibers)],
        ["calls", int(len(writer.functions) > 1)],
        ["maxntid", *kernel.dimensions("maxntid")],
        ["reqntid", *kernel.dimensions("reqntid")],
        *(["parameter", offset, variable.size] for variable, offset in writer.parameters.offsets.items()),
        *(["symbol", symbol] for symbol in writer.symbols),
        *(["counter", *(counter[metric] for metric in METRICS)] for counter in writer.counters),
    ]
    publish(directory / f"{stem}.sites", "\n".join(writer.sites) + "\n")
    publish(directory / f"{stem}.info", "".join(" ".join(map(str, row)) + "\n" for row in rows))


def count_registers(directory: Path, name: str, stem: str) -> None:
    """Ask ptxas how many registers the kernel needs on the emulated architecture."""
    arch = f"-arch=sm_{os.environ['VGPU_ARCH']}"
    command = [toolkit.ptxas(), arch, "-v", "-e", name, str(directory / "module.ptx"), "-o", os.devnull]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    used = re.search(r"Used (\d+) registers", result.stdout + result.stderr)
    if result.returncode or not used:
        raise ToolError(f"ptxas gave no register count:\n{result.stderr[:2000]}")
    publish(directory / f"{stem}.registers", used[1])


def main() -> None:
    action, directory, *arguments = sys.argv[1:]
    try:
        if action == "index":
            index_module(Path(directory))
        else:
            {"kernel": build_kernel, "registers": count_registers}[action](Path(directory), *arguments)
    except ptx.Unsupported as error:
        sys.exit(f"vgpu: error: unsupported PTX: {error}")
    except (ToolError, OSError) as error:
        sys.exit(f"vgpu: error: {error}")
