"""Builds the tool of another commit of this repository, with the compiler and settings of a present build."""

import functools
import hashlib
import io
import json
import os
import shlex
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path
from typing import Any

from cases import ROOT

RELEASE_0_1 = "904e02c"
# Meson's own options, so that every commit has them.
COPIED_OPTIONS = ("buildtype", "optimization", "debug", "b_lto", "b_ndebug", "b_sanitize", "c_args",
                  "c_link_args")


class BuildError(Exception):
    """The commit cannot be found or built."""


def output_of(*words: str | Path, **variables: str) -> bytes:
    done = subprocess.run(words, capture_output=True, env=os.environ | variables)
    if done.returncode != 0:
        said = (done.stdout + done.stderr).decode(errors="replace")
        raise BuildError(f"{shlex.join(map(str, words))} failed:\n{said}")
    return done.stdout


def find_commit(revision: str) -> str:
    try:
        return output_of("git", "-C", ROOT, "rev-parse", "--verify", "--end-of-options",
                         f"{revision}^{{commit}}").decode().strip()
    except BuildError as error:
        raise BuildError(f"there is no commit {revision} in {ROOT}; a shallow clone needs "
                         "`git fetch --unshallow`, and `--against none` compares with nothing") from error


def introspect(build: Path, subject: str) -> Any:
    return json.loads(output_of("meson", "introspect", f"--{subject}", build))


def _link_with(folder: Path, compiler: list[str], name: str) -> None:
    """Builds one of today's programs on the earlier library, whose objects its tool has already compiled."""
    build = folder / "build"
    library = next(target["filename"][0] for target in introspect(build, "targets")
                   if target["name"] == "fraclyap" and target["type"] == "shared library")
    output_of("ninja", "-C", build, os.path.relpath(library, build))
    output_of(*compiler, "-O2", f"-I{folder / 'source/include'}", ROOT / "bench" / f"{name}.c", library,
              f"-Wl,-rpath,{Path(library).parent}", "-o", build / "bench" / name)


@functools.cache
def build_like(build: Path, revision: str) -> Path:
    """The build folder of `revision`, which is kept inside `build` for the next run."""
    commit = find_commit(revision)
    compiler = next(target["target_sources"][0]["compiler"] for target in introspect(build, "targets")
                    if target["name"] == "timed")
    values = {option["name"]: option["value"] for option in introspect(build, "buildoptions")}
    options = [f"-D{name}={values[name]}" for name in COPIED_OPTIONS if name in values]
    settings = hashlib.sha256(json.dumps([compiler, options]).encode()).hexdigest()
    folder = build / "bench/against" / f"{commit[:12]}-{settings[:8]}"
    if not (folder / "build/build.ninja").exists():
        print(f"building {revision} in {folder}", file=sys.stderr)
        shutil.rmtree(folder, ignore_errors=True)
        with tarfile.open(fileobj=io.BytesIO(output_of("git", "-C", ROOT, "archive", commit))) as archive:
            archive.extractall(folder / "source")
        output_of("meson", "setup", folder / "build", folder / "source", *options, CC=shlex.join(compiler))
    output_of("ninja", "-C", folder / "build", "fraclyap")
    for name in ("refit", "repeated"):
        _link_with(folder, compiler, name)
    return folder / "build"
