"""Scan one huge file, or an ordered list of parts, on a Dask cluster.

Workers run `dual-dfa summarize` on byte ranges. The driver runs `dual-dfa join` on their
summaries, and has the first bad piece scanned again for the exact offset. The verdict is that of
`dual-dfa scan --exact` on the parts put end to end. Exit status: 0 accepted, 1 rejected, 2 error.
"""

import argparse
import json
import logging
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dask.config
import fsspec
from dask.distributed import Client, LocalCluster
from dask.system import CPU_COUNT
from dask.utils import parse_bytes
from fsspec.implementations.local import LocalFileSystem

LOOPBACK = "127.0.0.1"
BLOCK_SIZE = 8 << 20
SECONDS_TO_WAIT_FOR_A_WORKER = 120
ARCHIVES = (".gz", ".bgz", ".zst", ".xz", ".bz2")
# A scheme and `://`, perhaps behind fsspec's chain of schemes, as in `simplecache::s3://`.
URL = re.compile(r"([a-z][a-z0-9+.-]*::)*[a-z][a-z0-9+.-]+://", re.IGNORECASE)

# The options of `dual-dfa` that name a language.
VALUE_OPTIONS = [
    ("-e", "--regexp"),
    ("-g", "--glob"),
    ("-p", "--preset"),
    ("-f", "--file"),
    ("-a", "--automaton"),
    ("--schema",),
    ("--and",),
    ("--not",),
    ("--size-limit",),
    ("--start",),
    ("--labels",),
    ("--symbols",),
    ("--from",),
]
SWITCHES = [
    ("-i", "--ignore-case"),
    ("-F", "--fixed-strings"),
    ("--textbook",),
    ("--contains",),
    ("--weighted",),
]
FILE_OPTIONS = ["--file", "--automaton", "--symbols", "--schema"]
NAMING_OPTIONS = ["--regexp", "--glob", "--preset", "--file", "--automaton", "--schema"]

Verdict = dict[str, Any]


class ScanError(Exception):
    """A failure whose message is fit for the user."""


@dataclass(frozen=True)
class Part:
    """A file, and where it begins in the whole input."""

    name: str
    filesystem: fsspec.AbstractFileSystem
    path: str
    offset: int
    size: int


@dataclass(frozen=True)
class Piece:
    """Some bytes of one part. `start` and `end` count in the whole input."""

    part: Part
    start: int
    end: int

    def blocks(self) -> Iterator[bytes]:
        part = self.part
        for start in range(self.start - part.offset, self.end - part.offset, BLOCK_SIZE):
            end = min(start + BLOCK_SIZE, self.end - part.offset)
            block: bytes = part.filesystem.cat_file(part.path, start=start, end=end)
            if len(block) != end - start:
                raise ScanError(
                    f"{part.name}: reading {start}..{end} gave {len(block)} bytes; "
                    "the file changed, or its server does not serve ranges"
                )
            yield block


@dataclass(frozen=True)
class DualDfa:
    """The program and a language, with the content of any files that name the language."""

    program: str
    options: Sequence[str] = ()
    files: Sequence[tuple[str, str, bytes]] = ()

    def run(
        self,
        command: str,
        *arguments: str,
        stdin: Iterable[bytes] = (),
        summaries: Sequence[str] = (),
        warn: bool = False,
    ) -> str:
        """Return what the command prints. A worker that lacks the driver's copy uses its own."""
        program = shutil.which(self.program) or shutil.which("dual-dfa")
        if program is None:
            raise ScanError("a worker has no dual-dfa on its PATH")
        with tempfile.TemporaryDirectory(prefix="dual-dfa-") as name:
            folder = Path(name)
            argv = [program, command, *self.options, *arguments]
            for number, (option, file_name, content) in enumerate(self.files):
                copy = folder / f"{number}-{file_name}"
                copy.write_bytes(content)
                argv.append(f"{option}={copy}")
            if summaries:
                (folder / "summaries").write_text("".join(summaries))
                argv.append(str(folder / "summaries"))
            with (folder / "out").open("wb") as out, (folder / "err").open("wb") as err:
                child = subprocess.Popen(argv, stdin=subprocess.PIPE, stdout=out, stderr=err)
            assert child.stdin is not None
            # The program may stop reading early; its exit status says whether that is a failure.
            with suppress(BrokenPipeError), child:
                child.stdin.writelines(stdin)
            messages = (folder / "err").read_text(errors="replace")
            if child.wait() not in (0, 1):
                reason = messages.strip().removeprefix("dual-dfa: error: ")
                raise ScanError(reason or f"{program} ended with status {child.returncode}")
            if warn:
                sys.stderr.write(messages)
            return (folder / "out").read_text()


def summarize(piece: Piece, dual_dfa: DualDfa, length: int) -> str:
    """Run on a worker, on one thread: Dask runs one task for each core."""
    place = ["--threads=1", f"--range={piece.start}..{piece.end}", f"--length={length}"]
    part = piece.part
    if isinstance(part.filesystem, LocalFileSystem):
        file = [f"--offset={part.offset}", "--no-decompress", part.path]
        return dual_dfa.run("summarize", *place, *file)
    return dual_dfa.run("summarize", *place, stdin=piece.blocks())


def join(dual_dfa: DualDfa, summaries: Sequence[str], bad: Piece | None = None) -> Verdict:
    """Run on the driver; and once more on a worker, with the bad piece, for the offset."""
    arguments, blocks = (["--piece=-"], bad.blocks()) if bad else ([], iter(()))
    line = dual_dfa.run("join", "--json", *arguments, stdin=blocks, summaries=summaries)
    verdict: Verdict = json.loads(line)
    return verdict


def scan(client: Client, dual_dfa: DualDfa, pieces: Sequence[Piece]) -> Verdict:
    """Dask runs a lost worker's tasks again; `retries` covers a read that fails once."""
    tasks = client.map(
        summarize, pieces, dual_dfa=dual_dfa, length=pieces[-1].end, pure=False, retries=1
    )
    summaries: list[str] = client.gather(tasks)
    verdict = join(dual_dfa, summaries)
    if verdict["accepted"]:
        return verdict
    bad = next(piece for piece in pieces if piece.start == verdict["error"]["piece"]["start"])
    if verdict["error"]["offset"] is None:
        verdict = client.submit(join, dual_dfa, summaries, bad, pure=False, retries=1).result()
    error = verdict["error"]
    error["part"] = {"path": bad.part.name, "offset": error["offset"] - bad.part.offset}
    return verdict


def locate(name: str) -> tuple[fsspec.AbstractFileSystem, str]:
    """Left to itself, fsspec finds a URL in a local name that holds `::` or begins with `data:`."""
    if URL.match(name):
        filesystem, path = fsspec.core.url_to_fs(name)
        return filesystem, path
    return LocalFileSystem(), str(Path(name).absolute())


def find_parts(names: Iterable[str], allow_archives: bool) -> list[Part]:
    parts: list[Part] = []
    offset = 0
    for name in names:
        filesystem, path = locate(name)
        try:
            info = filesystem.info(path)
        except FileNotFoundError:
            raise ScanError(f"{name}: no such file") from None
        size = info.get("size")
        if info["type"] != "file" or size is None:
            raise ScanError(f"{name}: not a regular file of known size")
        if path.lower().endswith(ARCHIVES) and not allow_archives:
            raise ScanError(f"{name}: an archive cannot be cut into pieces; decompress it first")
        parts.append(Part(name, filesystem, path, offset, size))
        offset += size
    return parts


def cut(parts: Sequence[Part], size: int) -> list[Piece]:
    """Cut the parts into pieces of at most `size` bytes. An empty input is one empty piece."""
    pieces = [
        Piece(part, part.offset + start, part.offset + min(start + size, part.size))
        for part in parts
        for start in range(0, part.size, size)
    ]
    return pieces or [Piece(parts[0], 0, 0)]


def read_through(parts: Iterable[Part]) -> Iterator[bytes]:
    """Yield the whole input, reading only as far as the caller does."""
    for part in parts:
        yield from Piece(part, part.offset, part.offset + part.size).blocks()


def resolve_language(args: argparse.Namespace, parts: Sequence[Part]) -> DualDfa:
    """Read the language's files and let each preset learn, once, for all workers."""
    program = shutil.which(args.program)
    if program is None:
        raise ScanError(f"{args.program} was not found; name the program with --program")
    program = os.path.abspath(program)
    options = [names[-1] for names in SWITCHES if vars(args)[names[-1]]]
    files: list[tuple[str, str, bytes]] = []
    if vars(args)["--schema"] and not vars(args)["--preset"]:
        vars(args)["--preset"] = ["csv"]
    for *_, option in VALUE_OPTIONS:
        for value in vars(args)[option]:
            if option in FILE_OPTIONS:
                files.append((option, Path(value).name, Path(value).read_bytes()))
            elif option == "--preset":
                learner = DualDfa(program, [f"{option}={value}"])
                in_full = learner.run("summarize", "--learn", stdin=read_through(parts))
                options.append(f"{option}={in_full.strip()}")
            else:
                options.append(f"{option}={value}")
    dual_dfa = DualDfa(program, options, files)
    # Find a faulty language, and show its warnings, before any worker starts.
    dual_dfa.run("summarize", warn=True)
    return dual_dfa


@contextmanager
def local_cluster(workers: int) -> Iterator[LocalCluster]:
    """Start worker processes on loopback.

    Every Dask node opens an HTTP port even without a dashboard. Here it serves no page, and the
    scheduler's is moved off its fixed number.
    """
    no_pages = {f"distributed.{node}.http.routes": list[str]() for node in ("scheduler", "worker")}
    with (
        dask.config.set(no_pages),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host=LOOPBACK,
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": f"{LOOPBACK}:0"},
            silence_logs=logging.CRITICAL,
        ) as cluster,
    ):
        yield cluster


@contextmanager
def connect(scheduler: str | None, workers: int) -> Iterator[Client]:
    if scheduler is None:
        with local_cluster(workers) as cluster, Client(cluster) as client:
            yield client
    else:
        with Client(scheduler) as client:
            client.wait_for_workers(1, timeout=SECONDS_TO_WAIT_FOR_A_WORKER)
            yield client


def describe(verdict: Verdict, parts: Sequence[Part]) -> str:
    if verdict["accepted"]:
        return "accepted"
    offset, part = verdict["error"]["offset"], verdict["error"]["part"]
    fault = "the input stops too early," if offset == verdict["bytes"] else "the first error is"
    within = f" (offset {part['offset']} of {part['path']})" if len(parts) > 1 else ""
    return f"rejected: {fault} at offset {offset}{within}"


def positive(text: str) -> int:
    number: int = parse_bytes(text)
    if number < 1:
        raise argparse.ArgumentTypeError("it must be at least 1")
    return number


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        usage="%(prog)s [OPTIONS] LANGUAGE PART...", description=__doc__, allow_abbrev=False
    )
    add = parser.add_argument
    add("parts", nargs="+", metavar="PART", help="a path or an fsspec URL that workers can read")
    add("--scheduler", metavar="ADDRESS", help="use this cluster instead of a local one")
    add("--workers", type=positive, default=CPU_COUNT, metavar="N", help="of the local cluster")
    add("--piece-size", type=positive, default="256MiB", metavar="SIZE", help="(%(default)s)")
    program = os.environ.get("DUAL_DFA", "dual-dfa")
    add("--program", default=program, metavar="PATH", help="($DUAL_DFA, or dual-dfa)")
    add("--no-decompress", action="store_true", help="scan archives as the bytes they are")
    add("--json", action="store_true", help="print the verdict as one line of JSON")
    add("--stats", action="store_true", help="print the language and times on standard error")
    language = parser.add_argument_group("the language, as in `dual-dfa scan --help`")
    for names in VALUE_OPTIONS:
        language.add_argument(*names, dest=names[-1], action="append", default=[], metavar="VALUE")
    for names in SWITCHES:
        language.add_argument(*names, dest=names[-1], action="store_true")

    args = parser.parse_intermixed_args()
    if not any(vars(args)[option] for option in NAMING_OPTIONS):
        vars(args)["--regexp"] = [args.parts.pop(0)]
    if not args.parts:
        parser.error("give a language and at least one file")
    return args


def main() -> int:
    args = parse_arguments()
    began = time.perf_counter()
    parts = find_parts(args.parts, args.no_decompress)
    dual_dfa = resolve_language(args, parts)
    pieces = cut(parts, args.piece_size)
    with connect(args.scheduler, args.workers) as client:
        ready = time.perf_counter()
        verdict = scan(client, dual_dfa, pieces)
        done = time.perf_counter()
    print(json.dumps(verdict) if args.json else describe(verdict, parts), flush=True)
    if args.stats:
        print("language:", *dual_dfa.options, file=sys.stderr)
        times = f"{ready - began:.2f} s to start, {done - ready:.2f} s to scan"
        print(f"{len(pieces)} pieces: {times}", file=sys.stderr)
    return 0 if verdict["accepted"] else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    # Left to Python, any failure would end with status 1, which means a rejection.
    except Exception as failure:
        kind = "" if isinstance(failure, ScanError | OSError) else f"{type(failure).__name__}: "
        print(f"cluster_scan: error: {kind}{failure}", file=sys.stderr)
        sys.exit(2)
