"""An invalid program gets an error that names the cause and the place, however it was damaged."""

import random
import re

import pytest

from sparqsim_cli.errors import ProgramError, SparqSimError
from sparqsim_cli.qasm import Limits, read_text

# The caret stands just before the place that the error must name.
INVALID = {
    "§cxx q[0], q[1];": "did you mean `cx`",
    "§H q;": "letter case",
    "§MEASURE q -> c;": "letter case",
    "h §q[2];": "out of range",
    "h §q[0:2];": "both of its ends",
    "h q§\nx q;": "expected `;`",
    "cx q[0], §q[0];": "used twice",
    "h §c;": "expected qubits",
    "§qubit q;": "already declared",
    "rx(§2pi) q;": "not a number",
    "rx(1 §/ 0) q;": "division by zero",
    "rx(§1e999) q;": "not finite",
    "rx(§sqrt(-1)) q;": "not defined",
    "rx(§\u20131) q;": "EN DASH",
    "§/* open": "never closed",
    "if (c) §{ h q;": "never closed",
    "gate g a { §g a; }": "itself",
    "gate g a { h §q; }": "own qubits",
    "gate g a { §measure a; }": "only apply other gates",
    "gate g a { reset §q; }": "own qubits",
    "gate g a { reset a; } gate f a { g a; } §inv @ f q;": "not unitary",
    "gate g(t) a { rx(t) a; } g(§+) q;": "not declared",
    "gate g(t) a { rx(t) a; } g(§2j) q;": "real number",
    "§cc_prx(1, 0, 3) q[0];": "feedback key 3",
    "c[0] = §measure_iq q[0];": "meaning is not known",
    "for i in [0:1] §measure_iq q[0] -> c[0];": "not supported here",
    "switch (1) { case 0: x q; §case 1: y q; }": "fall through",
    "switch (1) { case 0 { } case §0 { } }": "already has a case",
    "switch (1) { §x q; }": "expected `case`",
    "if (1 in §3) x q;": "takes a set",
    "qubit[0] none; x §none[0];": "out of range",
    "qubit[§-1] none;": "at least 0",
    "§let twice = {q[0], q[0]};": "part of itself",
    "opaque g a; §g q;": "opaque",
    "if (false) { §nope q; }": "unknown gate",
    "def unused() { x §nothing; }": "not declared",
    "c = measure q; while (c) { §cx q[0]; }": "takes 2 qubits",
    "c = measure q; while (c) { c = measure q; if (c[0]) x §q[7]; }": "out of range",
    "for i in [0:1] { h §p[i]; }": "not declared",
    "for i in [0:1 §{ h q; }": "`{`",
    "§break;": "outside any loop",
    "const int n = 1; §n = 2;": "constant",
    'c = §"101";': "3 bits",
    "§defcal x $0 { }": "pulse calibrations",
    "§extern f(int) -> int;": "`extern`",
    "§#pragma braket noise bitflip(0.1) q[0]": "bit_flip",
    '§include "absent.inc";': "cannot read",
    "h §\x1b[2J;": r"\x1b",
}
SEEDS = [
    """OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[3]; opaque o(t) a;
    gate g(t, u) a, b { rx(-t ^ 2 / sin(u)) a; barrier a; cx a, b; }
    g(pi, 1e-1) q[0], q[1]; h q; measure q -> c; if (c == 5) reset q[2]; c[0] = c[1] ^ c[2];""",
    """const int n = 3; qubit[n] q; bit[n] c; let a = q[{0, 2}] ++ q[1]; angle[4] t = pi; uint[4] k = 3;
    gate g(t) a, b { ctrl(1) @ pow(0.5) @ rx(t) a, b; gphase(t); } inv @ g(t * 2) a[0], $1;
    c = measure q[0:2];
    if (int[3](c) < 2 && !c[0]) { x q[k % 3]; } else { k[0:1] = "10"; }
    delay[1ns] q; k <<= popcount(c);""",
    """qubit[2] q; bit[2] c; array[int, 2] v = {1, 0}; output float z;
    def f(qubit a, readonly array[int, #dim=1] w) -> bit { rx(w[0]) a; return measure a; }
    for int i in v { c[i] = f(q[i], v); if (c[i]) break; } while (c == 1) { c = measure q; z += 1; }
    switch (c) { case 2 { end; } default { box { h q; } } }""",
    """qubit q[3]; bit c[2]; bit[0] e; array[int, 0] none; array[int, 1] v = {1}; array[int, 2] w = v ++ v;
    gate l(p, r) a { reset a; } gate o(t) { gphase(t); } l(+, 1j) q[0]; o(1); let s = {q[2], q[0]};
    measure_ff(1) q[0]; cc_prx(1, 2, 1) s; mcx q[0], q[1], q[2]; c[1] = measure_2 q[1]; reset_2 q; e = e;
    switch (c) { case 0: case 1: { x q; } break; default: y q; } bool b = c in {0, 2} || 1 in [0:2];""",
]
ODD_WORDS = [
    "0",
    "-1",
    "1e308",
    "99999999999999999999",
    "2im",
    "true",
    '"',
    "\x00",
    "é",
    "**",
    "else",
    "_",
    "$0",
]


@pytest.mark.parametrize("marked", INVALID)
def test_error_names_cause_and_place(marked, capfd):
    with pytest.raises(ProgramError) as caught:
        read_text("qubit[2] q; bit[2] c;\n" + marked.replace("§", ""))
    assert INVALID[marked] in str(caught.value)
    assert caught.value.place[1:3] == (2, marked.index("§") + 1)
    assert "\x1b" not in str(caught.value)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("statement", "meant"),
    [
        ("sawp q[0], q[1];", "swap"),
        ("Toffoli q[0], q[1], q[2];", "ccx"),
        ("gate oracle a { } orcle q;", "oracle"),
        ("rx(ceil(0.5)) q;", "ceiling"),
        ("mcx q[0], q[1], q[2]; ncx q[0], q[1];", None),
        ("cxx q[0], q[1], q[2];", None),
        ("sy q;", None),
        ("rzy(0.3) q[0], q[1];", None),
        ("sqiswap q[0], q[1];", None),
        ("gate oracle a { } oracle2 q[0], q[1];", None),
        ("rx(sinh(1)) q;", None),
        ("rx(log2(8)) q;", None),
        ("rx(phi) q;", None),
    ],
)
def test_hint_offers_only_what_could_be_meant(statement, meant):
    with pytest.raises(ProgramError) as caught:
        read_text(f"qubit[3] q; {statement}")
    assert re.findall(r"did you mean `(\w+)`", str(caught.value)) == ([meant] if meant else [])


def mutated(text, rng):
    words = re.findall(r'"[^"]*"|[\w.$#]+|[-+*<>=&|]+|\S', text)
    for _ in range(rng.choice([1, 1, 2, 3])):
        place = rng.randrange(len(words))
        alike = [word for word in words if word[0].isalnum() == words[place][0].isalnum()]
        new = rng.choice([[], [rng.choice(alike)], [rng.choice(alike)], [rng.choice(ODD_WORDS)]])
        words[place : place + rng.choice([0, 1, 1, 1, 3])] = new
    return " ".join(words)


def error_in(text, rng):
    try:
        segment = read_text(text, limits=Limits(operations=10_000, turns=50)).start
        while segment.resume:
            segment = segment.resume([rng.randrange(2) for _ in segment.reads])
    except SparqSimError as error:
        return error
    return None


@pytest.mark.parametrize(("seed", "rounds"), [(0, 2000), (1, 1000), (2, 300), (3, 500)])
def test_mutated_program_gives_a_program_or_a_located_error(seed, rounds):
    rng = random.Random(seed)
    assert error_in(SEEDS[seed], rng) is None
    for _ in range(rounds):
        text = mutated(SEEDS[seed], rng)
        error = error_in(text, rng)
        assert error is None or error.place, text
        assert error is None or not re.search(r"[A-Z][a-z]+[A-Z]", error.message), text  # the name of a class
