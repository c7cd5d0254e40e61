"""Running the program on the shipped data, once for each command."""

import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from .cells import Json


def read_csv(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def entry(entries: list[Json], **keys: object) -> Json:
    """The one entry that has these values."""
    found = [own for own in entries if all(own[key] == value for key, value in keys.items())]
    if len(found) != 1:
        raise LookupError(f"{len(found)} entries have {keys}")
    return found[0]


class Program:
    def __init__(self, executable: Path, data: Path) -> None:
        if not executable.is_file():
            sys.exit(f"there is no program at {executable}")
        self.executable = executable.resolve()
        self.data = data
        self._results: dict[tuple[str, ...], Json] = {}

    def run(self, *arguments: str) -> Json:
        """The command's JSON. Paths are relative to data/measurements."""
        if arguments not in self._results:
            command = [str(self.executable), *arguments, "--json"]
            done = subprocess.run(command, capture_output=True, cwd=self.data / "measurements", check=False)
            if done.returncode != 0:
                sys.exit(f"fugacity {' '.join(arguments)} failed:\n{done.stderr.decode()}")
            self._results[arguments] = json.loads(done.stdout)
        return self._results[arguments]

    def report_table(self, directory: str, name: str) -> list[dict[str, str]]:
        """One of the CSV tables of the report on a directory."""
        with tempfile.TemporaryDirectory() as scratch:
            self.run("report", directory, "--mu", "0.5", "-o", scratch)
            return read_csv(Path(scratch) / "tables" / f"{name}.csv")
