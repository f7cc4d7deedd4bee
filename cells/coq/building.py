"""Run Coq on some modules, and check what their theorems assume."""

import hashlib
import os
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from graphlib import TopologicalSorter
from numbers import Real
from pathlib import Path
from typing import NamedTuple

import platformdirs

from cells.kernel.core.errors import InputError
from cells.runtime.arguments import option
from cells.runtime.files import write_atomically
from cells.runtime.progress import Progress

from .project import FLAGS, ROOT, Modules, path_of, required_by

INSTALL = "sudo apt-get install coq libcoq-interval libcoq-coquelicot"
# The classical real numbers, as Coq's standard library builds them.
AXIOMS = (
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
)
# The modules of that library which declare and specify the processor's integers and floats.
PRIMITIVES = ("PrimInt63", "Uint63", "PrimFloat", "FloatAxioms")
_PROBE = "Require Coquelicot.Rbar Interval.Real.Xreal Bignums.BigNumPrelude.\n"
_DAYS_KEPT = 30


class Failure(NamedTuple):
    reason: str
    ran_out_of_time: bool = False


def require_coq(timeout: float) -> None:
    if isinstance(timeout, bool) or not isinstance(timeout, Real) or not 0 < timeout < 10**6:
        raise InputError(
            f"{option('timeout')} takes a number of seconds above 0, and below a million"
        )
    if shutil.which("coqc") is None:
        raise InputError(f"Coq is not installed; on Debian or Ubuntu, run: {INSTALL}")


def cache_folder() -> Path:
    return Path(platformdirs.user_cache_dir("certify")) / "coq"


def _digest(*parts: str | bytes) -> str:
    encoded = (part.encode() if isinstance(part, str) else part for part in parts)
    return hashlib.sha256(b"\0".join(encoded)).hexdigest()


def unexpected_assumptions(printed: str) -> list[str]:
    """In what `Print Assumptions` wrote. Each entry starts a line, and anything unknown counts."""
    entries = [line.split()[0] for line in printed.splitlines() if line[:1].strip()]
    if not entries or entries[0] not in ("Axioms:", "Closed"):
        return ["(Coq listed no assumptions)"]
    return [e for e in entries[1:] if e not in AXIOMS and e.rpartition(".")[0] not in PRIMITIVES]


class Coq:
    """One build, in a folder of its own. A compiled module is cached under a hash of all that it
    was made from, so different versions can share the cache."""

    def __init__(self, folder: Path, timeout: float, jobs: int | None) -> None:
        self.folder, self.timeout, self.jobs = folder, timeout, jobs or os.cpu_count() or 1
        self.failures: dict[str, Failure] = {}
        self._running: set[subprocess.Popen[str]] = set()
        if isinstance(self.compile("Probe", _PROBE, 120), Failure):
            raise InputError(
                f"Coq lacks CoqInterval or Coquelicot; on Debian or Ubuntu, run: {INSTALL}"
            )
        # The probe's object file holds Coq's version, and checksums of the libraries that it loads.
        self._installation = _digest((folder / "Probe.vo").read_bytes())

    def compile(self, module: str, text: str, timeout: float) -> str | Failure:
        """What Coq prints."""
        write_atomically(self.folder / path_of(module), text.encode())
        command = ["coqc", "-q", "-noglob", *FLAGS, "-Q", ".", ROOT, path_of(module)]
        pipe = subprocess.PIPE
        with subprocess.Popen(
            command,
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            stdout=pipe,
            stderr=pipe,
            encoding="utf-8",
            errors="replace",
        ) as process:
            self._running.add(process)
            try:
                printed, errors = process.communicate(timeout=timeout)
            except subprocess.TimeoutExpired:
                return Failure(f"Coq did not finish {path_of(module)} in {timeout:g} s", True)
            finally:
                process.kill()
                self._running.discard(process)
        if process.returncode == 0:
            return printed
        place = re.findall(r'File "[^"]*", line (\d+)', errors)
        if "Error" not in errors or re.search("Out of memory|Stack overflow", errors):
            return Failure(f"Coq ran out of memory, or was stopped, in {path_of(module)}", True)
        return Failure(
            f"Coq rejects {path_of(module)}" + (f" at line {place[-1]}" if place else "")
        )

    def _build_one(self, module: str, text: str, cached: Path | None) -> Failure | None:
        compiled = (self.folder / path_of(module)).with_suffix(".vo")
        if cached is not None and cached.is_file():
            write_atomically(compiled, cached.read_bytes())
            with suppress(OSError):
                cached.touch()
            return None
        # The time limit is for certificates. The library takes what it takes.
        limit = max(self.timeout, 600) if module.startswith("Cells.") else self.timeout
        if isinstance(result := self.compile(module, text, limit), Failure):
            return result
        if cached is not None:
            with suppress(InputError, OSError):  # a cache that cannot be written only costs time
                write_atomically(cached, compiled.read_bytes())
        return None

    def _key(self, module: str, modules: Modules) -> str:
        below = (self.folder / f"{path_of(name)}o" for name in required_by(modules[module]))
        return _digest(
            self._installation, module, modules[module], *(file.read_bytes() for file in below)
        )

    def build(self, modules: Modules, kept: Collection[str], progress: Progress) -> None:
        """Those that are `kept` go through the cache. What does not build ends up in `failures`."""
        order = TopologicalSorter({name: required_by(text) for name, text in modules.items()})
        order.prepare()
        waiting: dict[Future[Failure | None], str] = {}
        finished = 0
        with ThreadPoolExecutor(self.jobs) as pool:
            try:
                while order.is_active():
                    for name in order.get_ready():
                        below = [
                            self.failures[n]
                            for n in required_by(modules.get(name, ""))
                            if n in self.failures
                        ]
                        if below or name not in modules:
                            self.failures[name] = (
                                below[0] if below else Failure(f"{path_of(name)} is missing")
                            )
                            order.done(name)
                        else:
                            cached = (
                                cache_folder() / f"{self._key(name, modules)}.vo"
                                if name in kept
                                else None
                            )
                            waiting[pool.submit(self._build_one, name, modules[name], cached)] = (
                                name
                            )
                    if waiting:
                        progress(f"Coq: {next(iter(waiting.values()))}", finished / len(modules))
                    for future in wait(waiting, return_when=FIRST_COMPLETED).done:
                        name, finished = waiting.pop(future), finished + 1
                        if failure := future.result():
                            self.failures[name] = failure
                        order.done(name)
            finally:
                pool.shutdown(wait=False, cancel_futures=True)
                for process in list(self._running):
                    process.kill()

    def assumes_too_much(self, theorems: Mapping[str, Sequence[str]]) -> Failure | None:
        """`theorems` has the terms to check for each module, with qualified names."""
        terms = [term for each in theorems.values() for term in each]
        lines = [
            *(f"From {ROOT} Require {module}." for module in theorems),
            "Definition everything := " + "".join(f"let _ := {term} in " for term in terms) + "I.",
            "Set Printing Width 1000000.",
            "Print Assumptions everything.",
        ]
        printed = self.compile("Assumptions_", "\n".join(lines) + "\n", max(self.timeout, 600))
        if isinstance(printed, Failure):
            return printed if printed.ran_out_of_time else Failure("Coq finds no such theorem")
        unexpected = unexpected_assumptions(printed)
        return Failure(f"it assumes {', '.join(unexpected[:3])}") if unexpected else None


@contextmanager
def coq(timeout: float, jobs: int | None = None) -> Iterator[Coq]:
    require_coq(timeout)
    with tempfile.TemporaryDirectory(prefix="certify-coq-") as folder:
        yield Coq(Path(folder), timeout, jobs)
    for file in cache_folder().glob("*.vo"):
        with suppress(OSError):
            if time.time() - file.stat().st_mtime > _DAYS_KEPT * 86_400:
                file.unlink()
