// Adds each of the numbers 0 to 7, in superposition, to 2^32 - 3. A state vector of these 66 qubits
// would have 2^66 entries; the state has 8 branches.
OPENQASM 2.0;
include "qelib1.inc";

// The ripple-carry adder of Cuccaro, Draper, Kutin and Moulton, in steps of one and four bits.
gate carry c, a, b { cx a, b; cx a, c; ccx c, b, a; }
gate sum c, a, b { ccx c, b, a; cx a, c; cx c, b; }
gate carry4 c, a0, a1, a2, a3, b0, b1, b2, b3 {
  carry c, a0, b0; carry a0, a1, b1; carry a1, a2, b2; carry a2, a3, b3;
}
gate sum4 c, a0, a1, a2, a3, b0, b1, b2, b3 {
  sum a2, a3, b3; sum a1, a2, b2; sum a0, a1, b1; sum c, a0, b0;
}

qreg a[32];
qreg b[32];
qreg spare[1];
qreg overflow[1];
creg added[3];
creg total[32];
creg overflowed[1];

h a[0];
h a[1];
h a[2];
x b;
x b[1];

carry4 spare[0], a[0], a[1], a[2], a[3], b[0], b[1], b[2], b[3];
carry4 a[3], a[4], a[5], a[6], a[7], b[4], b[5], b[6], b[7];
carry4 a[7], a[8], a[9], a[10], a[11], b[8], b[9], b[10], b[11];
carry4 a[11], a[12], a[13], a[14], a[15], b[12], b[13], b[14], b[15];
carry4 a[15], a[16], a[17], a[18], a[19], b[16], b[17], b[18], b[19];
carry4 a[19], a[20], a[21], a[22], a[23], b[20], b[21], b[22], b[23];
carry4 a[23], a[24], a[25], a[26], a[27], b[24], b[25], b[26], b[27];
carry4 a[27], a[28], a[29], a[30], a[31], b[28], b[29], b[30], b[31];
cx a[31], overflow[0];
sum4 a[27], a[28], a[29], a[30], a[31], b[28], b[29], b[30], b[31];
sum4 a[23], a[24], a[25], a[26], a[27], b[24], b[25], b[26], b[27];
sum4 a[19], a[20], a[21], a[22], a[23], b[20], b[21], b[22], b[23];
sum4 a[15], a[16], a[17], a[18], a[19], b[16], b[17], b[18], b[19];
sum4 a[11], a[12], a[13], a[14], a[15], b[12], b[13], b[14], b[15];
sum4 a[7], a[8], a[9], a[10], a[11], b[8], b[9], b[10], b[11];
sum4 a[3], a[4], a[5], a[6], a[7], b[4], b[5], b[6], b[7];
sum4 spare[0], a[0], a[1], a[2], a[3], b[0], b[1], b[2], b[3];

measure a[0] -> added[0];
measure a[1] -> added[1];
measure a[2] -> added[2];
measure b -> total;
measure overflow -> overflowed;
