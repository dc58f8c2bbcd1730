/* Integers of 128 bits, which hold any field's value, signed or not. Everything rounds down. */
#pragma once

#include <math.h>
#include <stdint.h>

__extension__ typedef __int128 Wide;
__extension__ typedef unsigned __int128 WideBits;

/* Wraps around. `places` is from -127 to 127. */
static inline Wide wide_shift(Wide value, int places) {
    return places >= 0 ? (Wide)((WideBits)value << places) : value >> -places;
}

static inline Wide wide_product(Wide a, Wide b) {
    return (Wide)((WideBits)a * (WideBits)b);
}

static inline Wide wide_quotient(Wide a, Wide b) {
    Wide quotient = a / b;
    return quotient - (quotient * b != a && (a < 0) != (b < 0));
}

/* In the next three, a modulus of 0 stands for 2^64. */
static inline uint64_t residue(Wide value, uint64_t modulus) {
    if (!modulus || (value >= 0 && value < modulus)) return (uint64_t)value;
    Wide rest = value % modulus;
    return (uint64_t)(rest < 0 ? rest + modulus : rest);
}

static inline uint64_t modular_product(uint64_t a, uint64_t b, uint64_t modulus) {
    return modulus ? (uint64_t)((WideBits)a * b % modulus) : a * b;
}

static inline uint64_t modular_power(uint64_t base, uint64_t exponent, uint64_t modulus) {
    uint64_t result = residue(1, modulus);
    for (; exponent; exponent >>= 1, base = modular_product(base, base, modulus))
        if (exponent & 1) result = modular_product(result, base, modulus);
    return result;
}

static inline Wide wide_root(Wide value) {
    if (value <= 0) return 0;
    WideBits square = (WideBits)value, root = (WideBits)sqrt((double)value);
    /* A double gives 52 bits. One step of Newton's gives the rest, and never falls short. */
    if (root >> 50)
        root = (root + square / root) / 2;
    else
        root++;
    while (root * root > square)
        root--;
    return (Wide)root;
}
