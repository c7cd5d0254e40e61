"""scripts/check-links and scripts/check-examples on a small checkout. The program is FUGACITY_PROGRAM."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# In parts, since check-links reads this file too.
PAGE = Path("docs", "page.md")
GONE = Path("docs", "gone.md")


@pytest.fixture(autouse=True)
def checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for directory in ("data", "docs", "examples", "scripts"):
        Path(directory).mkdir()
    for script in ("check-links", "check-examples"):
        shutil.copy(ROOT / "scripts" / script, "scripts")
    shutil.copy(ROOT / "data/reference/rough_4x4x4x4.nersc", "data/field")
    Path("README.md").write_text(f"[The page]({PAGE})\n")
    subprocess.run(["git", "init", "--quiet"], check=True)


def findings(*command):
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    assert ended.returncode == (1 if ended.stderr else 0)
    return ended.stderr


def of_links(text):
    PAGE.write_text(text, encoding="utf-8")
    return findings("scripts/check-links")


def of_examples(text):
    PAGE.write_text(text, encoding="utf-8")
    program = os.environ.get("FUGACITY_PROGRAM", ROOT / "build/bin/fugacity")
    return findings("scripts/check-examples", "--program", program)


def block(commands):
    return f"```sh\n{commands}\n```\n"


def test_sound_links_pass():
    headings = "# r_0 and σ, on 16³×4?\n## `eos` [again](../data)\n## Twice\n## Twice\n"
    links = "[a](#r_0-and-σ-on-164) [b](page.md#eos-again) [c](#twice-1) [d](https://example.invalid/x) `[e](f)`\n"
    assert of_links(headings + links + block("echo '[g](h)'")) == ""


@pytest.mark.parametrize(
    ("text", "finding"),
    [
        ("\n[a\nb](other.md)", "page.md:3: there is no file 'other.md'"),
        ("![a](figures/a.svg)", "there is no file 'figures/a.svg'"),
        ('<img src="a.svg">', "there is no file 'a.svg'"),
        ("[a]: Page.md", "there is no file 'Page.md'"),
        ("[a]()", "there is no file ''"),
        ("[a](../.git/HEAD)", "there is no file '../.git/HEAD'"),
        ("# Once\n[a](#once-1)", "page.md has no heading '#once-1'"),
        (block("# Comment") + "[a](#comment)", "page.md:4: page.md has no heading '#comment'"),
        (f"See `{GONE}`.", f"there is no file '{GONE}'"),
    ],
)
def test_a_broken_link_is_found(text, finding):
    assert finding in of_links(text)


def test_pages_that_the_source_names_and_files_without_a_link():
    Path("source.cpp").write_text(f"// {PAGE}#here is there.\n// {GONE} and {PAGE}#there are not.\n")
    Path("docs/unused.svg").touch()
    assert of_links("# Here\n").splitlines() == [
        f"source.cpp:2: there is no file '{GONE}'",
        "source.cpp:2: page.md has no heading '#there'",
        "docs/unused.svg: no page links to this file",
    ]


def test_commands_of_a_page_share_a_scratch_copy():
    first = block("fugacity convert data/field \\\n  copy.ildg\nrm data/field\ncat >note <<END\nit's\n\nEND")
    second = block("for file in copy.ildg; do\n  build/bin/fugacity inspect $file --json |\n    grep ildg\ndone\ntest -s note")
    assert of_examples(first + "`inspect --json` and `--beta 2.4`\n" + second) == ""
    assert Path("data/field").exists()
    assert not Path("copy.ildg").exists()


def test_only_marked_commands_are_left_out():
    commands = "exit 3  # Heavy: hours.\nexit 4  # a remark\n# Needs a cluster.\nexit 5\n# More\nexit 6\n\nexit 7"
    assert of_examples(block(commands)).splitlines() == [
        f"{PAGE}:3: this command has ended with status 4",
        f"{PAGE}:9: this command has ended with status 7",
    ]


@pytest.mark.parametrize(
    ("text", "finding"),
    [
        (block("fugacity inspect missing | cat"), "has ended with status 2"),
        (block("mpirun -n 2 fugacity run \\\n  --skipp=2  # Needs MPI."), "`fugacity run` has no option --skipp"),
        (block("fugacity inspect F --flow 1  # Needs a field."), "`fugacity inspect` has no option --flow"),
        (block("fugacity bench solver  # Heavy: long."), "`fugacity bench` has no subcommand solver"),
        (block("fugacity run data/gone.toml  # Heavy: long."), "there is no data/gone.toml"),
        (block("echo 'open  # Heavy: long."), "Bash cannot parse this command"),
        ("`scale kc --flow 1`", "`fugacity scale kc` has no option --flow"),
        ("\n`--no-such-option`", "page.md:2: no subcommand has the option --no-such-option"),
        ("```text\nfugacity devices\n```", "needs the language sh"),
        ("```\nls\n```", "needs the language sh"),
    ],
)
def test_a_wrong_example_is_found(text, finding):
    assert finding in of_examples(text)
