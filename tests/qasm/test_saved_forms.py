"""Files as people save them."""

import gzip
import io
import random
import subprocess
import sys

import pytest

from sparqsim_cli.errors import ProgramError
from sparqsim_cli.qasm import Script, read_file, read_text
from support.shared import ROOT

CLEAN = 'OPENQASM 2.0;\ninclude "qelib1.inc"; // café\nqreg q[2];\nry(-1/2) q[0];\ncx q[0], q[1];\n'
WIDE = ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
FORMS = {
    **{encoding: CLEAN.encode(encoding) for encoding in (*WIDE, "cp1252", "mac-roman")},
    **{f"{encoding} marked": f"\ufeff{CLEAN}".encode(encoding) for encoding in (*WIDE, "utf-8")},
    "shift-jis": CLEAN.replace("café", "量子表").encode("shift-jis"),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    **{f"lines end in {end!a}": CLEAN.replace("\n", end).encode() for end in "\v\f\x85\u2028\u2029"},
    "invisible marks": ("\u200e" + CLEAN.replace(";", ";\u200b")).encode(),
    "Windows folder": CLEAN.replace("qelib1", "..\\lib\\qelib1").encode(),
    "no-break spaces": CLEAN.replace(" ", "\xa0").encode(),
    "legacy no-break spaces": CLEAN.replace(" ", "\xa0").encode("cp1252"),
    "Ctrl-Z": CLEAN.encode() + b"\x1a",
    "no version line": CLEAN.partition("\n")[2].encode(),
    "no header at all": CLEAN.split("\n", 2)[2].encode(),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "curly quotes": CLEAN.replace('"q', "\u201cq").replace('"', "\u201d").encode(),
    "Unicode minus": CLEAN.replace("-", "\u2212").encode(),
}
MISTAKES = {
    "is empty": b" \n",
    "binary file": random.Random(0).randbytes(5000),
    "Python script": b"# Bell pair\nfrom qiskit import QuantumCircuit\nqc = QuantumCircuit(2)\n",
    "notebook": b'{\n "cells": []}',
    "damaged gzip": gzip.compress(CLEAN.encode())[:-9],
    "ZERO WIDTH SPACE": CLEAN.replace("qreg", "qr\u200beg").encode(),
    "Markdown": f"```qasm\n{CLEAN}```".encode(),
    "string in Python": CLEAN.replace("\n", "\\n").encode(),
    "unknown version": b"OPENQASM 4.0;",
}


def contents(program):
    return list(program.outline), program.outline.tables.matrices


@pytest.mark.parametrize("form", FORMS)
def test_form_reads_as_the_clean_file(form, tmp_path):
    path = tmp_path / "any name é.txt"
    path.write_bytes(FORMS[form])
    assert contents(read_file(path)) == contents(read_text(CLEAN))


@pytest.mark.parametrize("cause", MISTAKES)
def test_mistake_is_named(cause):
    with pytest.raises(ProgramError, match=cause):
        Script.of_stream(io.BytesIO(MISTAKES[cause])).prepare()


def test_folder_is_named(tmp_path):
    with pytest.raises(ProgramError, match="is a folder"):
        read_file(tmp_path)


def test_include_is_found_beside_its_file_and_has_its_own_lines(tmp_path):
    (tmp_path / "main.qasm").write_text('qreg q[1];\ninclude "mine.inc";\ng q;')
    (tmp_path / "mine.inc").write_text("gate g a { x a; y a; }")
    assert len(read_file(tmp_path / "main.qasm").outline) == 2
    (tmp_path / "mine.inc").write_text("\n\n\ngate g a { nope a; }")
    with pytest.raises(ProgramError, match=r"mine\.inc:4:12"):
        read_file(tmp_path / "main.qasm")


def test_plain_file_needs_no_heavy_import():
    script = f"import sys, sparqsim_cli.qasm as q; q.read_text({CLEAN!r}); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert not {"numpy", "openqasm3", "sparqsim_cli.qasm.lower.loops"} & set(loaded.stdout.split())
