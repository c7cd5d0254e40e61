"""Build the stand-ins for libcudart and libcuda into the cache."""

from __future__ import annotations

import os
import re
import subprocess
import sys
from pathlib import Path

from . import toolkit
from .cache import HOME, ROOT, ToolError, cache_root, digest, locked, staged

DRIVER_NAME = "libcuda.so.1"
RUNTIME_FLAGS = ("-std=c++20", "-O2", "-g1", "-fPIC", "-shared", "-pthread", "-fcf-protection=none")
# nvcc generates these calls for managed variables and per-thread streams, and the API's header does not declare them.
UNDECLARED_CALLS = {"__cudaInitModule", "__cudaRegisterManagedVar", "__cudaLaunchKernel_ptsz"}


def host_compiler() -> str:
    """The g++ that builds the runtime and the kernels."""
    return os.environ.get("VGPU_CXX", "g++")


def run_compiler(*arguments: str | Path) -> str:
    result = subprocess.run([host_compiler(), *arguments], capture_output=True, text=True, check=False)
    if result.returncode:
        raise ToolError(f"{host_compiler()} failed:\n{result.stderr[:6000]}")
    return result.stdout


def generated_source(include: Path) -> str:
    """The names of the errors, and for each API call a weak definition that reports it as unsupported."""
    header = "".join(
        run_compiler("-E", "-P", "-x", "c++", *variant, "-I", include, include / toolkit.API_HEADER)
        for variant in ([], ["-DCUDA_API_PER_THREAD_DEFAULT_STREAM"])
    )
    calls = set(re.findall(r"\bextern\b[^;{}]*?\b(cuda\w+)\s*\(", header)) | UNDECLARED_CALLS
    errors = dict(re.findall(r"\b(cudaSuccess|cudaError\w+)\s*=\s*(\d+)", header))
    lines = [
        '#include "tests/emulator/runtime/generated.hpp"',
        *(f'extern "C" [[gnu::weak]] void {name}() {{ vgpu::unsupported_call("{name}"); }}' for name in sorted(calls)),
        "const char* vgpu::name_of_error(int code) {",
        *(f'  if (code == {code}) return "{name}";' for name, code in errors.items()),
        "  return nullptr;",
        "}",
    ]
    return "\n".join(lines) + "\n"


def compile_runtime(library: Path, include: Path) -> None:
    directory = library.parent
    directory.mkdir(exist_ok=True)
    flags: list[str | Path] = [*RUNTIME_FLAGS, "-I", ROOT, "-I", include]
    run_compiler(*flags, HOME / "driver/stub.cpp", f"-Wl,-soname,{DRIVER_NAME}", "-o", directory / DRIVER_NAME, "-ldl")
    unit, generated, exports = (directory / name for name in ("runtime.cpp", "generated.cpp", "exports.map"))
    sources = sorted([*HOME.glob("runtime/*.cpp"), *HOME.glob("api/*.cpp")])
    unit.write_text("".join(f'#include "{source}"\n' for source in sources))
    generated.write_text(generated_source(include))
    exports.write_text(f"{library.name} {{ global: cuda*; __cuda*; local: *; }};\n")
    with staged(library) as scratch:
        link = f"-Wl,-soname,{library.name},--version-script={exports},-Bsymbolic,-z,defs,-z,now"
        run_compiler(*flags, unit, generated, "-o", scratch, link, "-ldl")


def ensure_runtime() -> Path:
    """Return the runtime library for these sources and this toolkit, building it if needed."""
    include = toolkit.headers()
    patterns = ("api/*pp", "device/*.h", "driver/*pp", "runtime/*pp", "vgpu_tool/**/*.py")
    sources = [include / toolkit.API_HEADER, *sorted(path for pattern in patterns for path in HOME.glob(pattern))]
    directory = cache_root() / f"build-{digest(host_compiler(), *(source.read_bytes() for source in sources))}"
    if re.search(r"[\s:,]", str(directory)):
        raise ToolError(f"cannot preload from {directory}; set VGPU_CACHE to a path without spaces, ':' or ','")
    library = directory / toolkit.runtime_name()
    if not library.exists():
        with locked(directory):
            if not library.exists():
                print(f"vgpu: building the runtime in {directory}", file=sys.stderr)
                compile_runtime(library, include)
    return library
