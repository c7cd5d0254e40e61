"""Find the CUDA toolkit whose runtime is emulated, in the places where the build scripts look."""

from __future__ import annotations

import os
import re
import shutil
from pathlib import Path

from .cache import ToolError

API_HEADER = "cuda_runtime_api.h"


def nvcc() -> Path:
    fallback = f"{os.environ.get('CUDA_HOME') or '/usr/local/cuda'}/bin/nvcc"
    found = shutil.which(os.environ.get("CUDACXX") or shutil.which("nvcc") or fallback)
    if not found:
        raise ToolError("no CUDA toolkit was found; put nvcc on PATH, or name it in CUDACXX")
    return Path(found)


def ptxas() -> str:
    return shutil.which(nvcc().with_name("ptxas")) or shutil.which(nvcc().resolve().with_name("ptxas")) or "ptxas"


def headers() -> Path:
    for program in (nvcc(), nvcc().resolve()):
        for folder in ("include", "targets/x86_64-linux/include"):
            if (program.parent.parent / folder / API_HEADER).exists():
                return (program.parent.parent / folder).resolve()
    raise ToolError(f"found no {API_HEADER} in the toolkit of {nvcc()}")


def runtime_name() -> str:
    """The name under which programs of this toolkit ask for the shared runtime."""
    version = re.search(r"#define\s+CUDART_VERSION\s+(\d+)", (headers() / API_HEADER).read_text())
    if not version or int(version[1]) < 12000:
        raise ToolError(f"{nvcc()} is too old; CUDA 12 or later is needed")
    return f"libcudart.so.{int(version[1]) // 1000}"
