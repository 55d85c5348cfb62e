"""The driver, as a process, on two worker processes, against `dual-dfa scan --exact`.

$DUAL_DFA names the program.
"""

import gzip
import json
import os
import signal
import subprocess
import sys
import time
import zipfile
from ipaddress import ip_address
from pathlib import Path

import psutil
import pytest
from dask.distributed import Client

from cluster_scan import local_cluster

HERE = Path(__file__).parent
PROGRAM = os.path.abspath(os.environ["DUAL_DFA"])
DRIVER = [sys.executable, str(HERE / "cluster_scan.py")]
# The quoted field spans lines, so a piece that learnt for itself would find another shape.
CSV = b"id;name;note\n" + b'7;Zo\xc3\xab;"a,b\nc,d,e,f\n"\n' * 400


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(2) as cluster:
        yield cluster


def run(*argv):
    return subprocess.run(argv, capture_output=True, text=True, timeout=120)


def on(cluster):
    return [*DRIVER, "--scheduler", cluster.scheduler_address, "--json", "--piece-size=1000"]


def outcome(done):
    assert done.returncode in (0, 1), done.stderr
    verdict = json.loads(done.stdout)
    offset = verdict["error"] and verdict["error"]["offset"]
    return done.returncode, verdict["accepted"], verdict["bytes"], offset


def on_one_machine(*arguments):
    return outcome(run(PROGRAM, "scan", "--exact", "--json", *arguments))


def write(path, content):
    path.write_bytes(content)
    return path


@pytest.mark.parametrize(
    ("language", "word", "offset"),
    [
        (["(0011)*"], b"0011" * 2000, None),
        (["(0011)*"], b"", None),
        (["(0011)+"], b"", 0),
        (["(0011)*"], b"0011" * 750 + b"1" + b"0011" * 500 + b"x", 3000),
        (["(0011)*"], b"0011" * 2000 + b"001", 8003),
        (["(0011)*"], b"0011" * 2000 + b"\n", 8000),
        (["--contains", "-iF", "-e", "MA.N"], b"x" * 1998 + b"ma.n" + b"\xff" * 900, None),
        (["-p", "csv"], CSV, None),
        (["-p", "csv"], CSV + b"1;2;3;4\n" + CSV, len(CSV) + 5),
    ],
    ids=lambda value: f"{len(value)} bytes" if isinstance(value, bytes) else str(value),
)
def test_one_file(cluster, tmp_path, language, word, offset):
    path = write(tmp_path / "word", word)
    expected = on_one_machine(*language, path)
    assert expected[3] == offset
    assert outcome(run(*on(cluster), *language, path)) == expected


def test_parts_are_one_word_and_need_not_be_local_files(cluster, tmp_path):
    word = CSV + b"1;2\n" + CSV
    # The first record, from which the preset learns, spans three parts.
    with zipfile.ZipFile(tmp_path / "parts.zip", "w") as archive:
        archive.writestr("last", word[5003:])
    last = f"zip://last::{tmp_path / 'parts.zip'}"
    first = [word[:4], b"", word[4:5003]]
    parts = [write(tmp_path / f"{9 - index}*", part) for index, part in enumerate(first)]

    done = run(*on(cluster), "-p", "csv", *parts, last)
    assert outcome(done) == on_one_machine("-p", "csv", write(tmp_path / "whole", word))
    assert json.loads(done.stdout)["error"]["part"] == {"path": last, "offset": len(CSV) + 3 - 5003}


@pytest.mark.parametrize("name", ["a::b", "data:word", "file:word", "local:word", "~"])
def test_a_local_name_is_no_url(cluster, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "word", b"aaaa")
    write(tmp_path / name, b"aaba")
    assert outcome(run(*on(cluster), "a*", name)) == (1, False, 4, 2)


def test_language_files_travel_to_the_workers(cluster, tmp_path):
    write(tmp_path / "patterns", b"a*\n(ab)*\n")
    write(tmp_path / "word", b"ab" * 1500 + b"b")
    argv = [*on(cluster), "-f", "patterns", "word"]
    done = subprocess.run(argv, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert outcome(done) == (1, False, 3001, 3000)


def test_a_schema_is_checked_as_far_as_one_automaton_can(cluster, tmp_path):
    fields = [{"name": "id", "type": "integer"}, {"name": "due", "type": "date"}]
    schema = write(tmp_path / "schema.json", json.dumps({"fields": fields}).encode())
    rows = b"id;due\n" + b"7;2024-02-29\n" * 300
    sound, bad = write(tmp_path / "sound", rows), write(tmp_path / "bad", rows + b"8;2023-02-29\n")
    done = run(*on(cluster), "--schema", schema, sound)
    assert (outcome(done), done.stderr) == ((0, True, len(rows), None), "")
    done = run(*on(cluster), "--schema", schema, bad)
    assert outcome(done) == (1, False, len(rows) + 13, len(rows) + 11)

    write(schema, json.dumps({"fields": fields, "primaryKey": ["id"]}).encode())
    assert "keys are not checked" in run(*on(cluster), "--schema", schema, sound).stderr


def test_a_worker_is_killed_in_mid_run(cluster, tmp_path):
    path = write(tmp_path / "word", b"0011" * 1600 + b"1" + b"0011" * 900)
    log, victim = tmp_path / "log", tmp_path / "victim"
    # The first worker to reach the bad piece names itself, and stays in that task until it dies.
    program = tmp_path / "program"
    program.write_text(f"""#!/bin/sh
        case "$*" in *--range=6000..7000*)
            echo "$PPID" >> '{log}'
            if [ ! -e '{victim}' ]; then
                cp '{log}' '{victim}.new' && mv '{victim}.new' '{victim}'
                while kill -0 "$PPID"; do sleep 0.1; done
                exit 2
            fi
        esac
        exec '{PROGRAM}' "$@"
    """)
    program.chmod(0o755)
    with Client(cluster) as client:
        workers = set(client.run(os.getpid).values())
    assert len(workers - {os.getpid()}) == 2

    argv = [*on(cluster), "--program", program, "(0011)*", path]
    with subprocess.Popen(argv, stdout=subprocess.PIPE, text=True) as driver:
        while not victim.exists():
            assert driver.poll() is None
            time.sleep(0.05)
        killed = int(victim.read_text())
        assert killed in workers
        os.kill(killed, signal.SIGKILL)
        stdout, _ = driver.communicate(timeout=120)

    done = subprocess.CompletedProcess(argv, driver.returncode, stdout)
    assert outcome(done) == on_one_machine("(0011)*", path) == (1, False, 10001, 6400)
    first, *later = map(int, log.read_text().split())
    assert first == killed and later and killed not in later


def test_a_local_cluster_listens_on_loopback_only_and_has_no_dashboard(cluster):
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = [socket for process in processes for socket in process.net_connections()]
    hosts = [socket.laddr.ip for socket in sockets if socket.status == psutil.CONN_LISTEN]
    assert len(hosts) >= 3
    assert all(ip_address(host).is_loopback for host in hosts), hosts
    assert not cluster.scheduler.http_application.applications


def test_the_documented_command_starts_its_own_cluster(tmp_path):
    parts = [write(tmp_path / "a", b"001100"), write(tmp_path / "b", b"1101")]
    done = run(HERE / "run", "--workers=2", "(0011)*", *parts)
    assert done.stdout == f"rejected: the first error is at offset 9 (offset 3 of {parts[1]})\n"
    assert (done.returncode, done.stderr) == (1, "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a*", "missing"], "missing: no such file"),
        (["a*", "."], "not a regular file"),
        (["a*", "word.gz"], "decompress it first"),
        (["(a", "word"], "unclosed group"),
        (["a*"], "at least one file"),
        (["--piece-size=0", "a*", "word"], "at least 1"),
        (["--program=./missing", "a*", "word"], "was not found"),
    ],
)
def test_a_failure_is_not_a_rejection(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "word", b"aaa")
    write(tmp_path / "word.gz", gzip.compress(b"aaa"))
    done = run(*DRIVER, *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
