// Sends a qubit through a Bell pair and two classical bits. `received` is 1 in a quarter of the shots.
OPENQASM 2.0;
include "qelib1.inc";
qreg message[1];
qreg pair[2];
creg phase[1];
creg parity[1];
creg received[1];

ry(pi / 3) message[0];
h pair[0];
cx pair[0], pair[1];

cx message[0], pair[0];
h message[0];
measure message[0] -> phase[0];
measure pair[0] -> parity[0];

if (parity == 1) x pair[1];
if (phase == 1) z pair[1];
measure pair[1] -> received[0];
