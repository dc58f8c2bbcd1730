/* Bit strings held in 64-bit words. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* For a function whose callers pass constants that shape its loops. */
#define SPECIALISED static inline __attribute__((always_inline))

static inline size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

static inline void raise_to(atomic_size_t *peak, size_t value) {
    size_t seen = atomic_load_explicit(peak, memory_order_relaxed);
    while (seen < value && !atomic_compare_exchange_weak(peak, &seen, value)) {
    }
}

static inline size_t divide_up(size_t total, size_t part) {
    return (total + part - 1) / part;
}

/* At least one, so that no array of keys is empty. */
static inline size_t words_for(size_t bits) {
    return larger(1, divide_up(bits, 64));
}

static inline uint64_t bit_mask(size_t index) {
    return (uint64_t)1 << index % 64;
}

static inline bool get_bit(const uint64_t *words, size_t index) {
    return words[index / 64] >> index % 64 & 1;
}

static inline void set_bit(uint64_t *words, size_t index, bool value) {
    words[index / 64] = (words[index / 64] & ~bit_mask(index)) | (uint64_t)value << index % 64;
}

static inline unsigned lowest_bit(uint64_t word) {
    return (unsigned)__builtin_ctzll(word);
}

static inline unsigned highest_bit(uint64_t word) {
    return 63 - (unsigned)__builtin_clzll(word);
}

static inline unsigned count_bits(uint64_t word) {
    return (unsigned)__builtin_popcountll(word);
}

static inline size_t count_all_bits(const uint64_t *words, size_t count) {
    size_t bits = 0;
    for (size_t w = 0; w < count; w++)
        bits += count_bits(words[w]);
    return bits;
}

/* Counts through the numbers that have none of the `fixed` bits. */
static inline size_t next_free(size_t index, size_t fixed) {
    return ((index | fixed) + 1) & ~fixed;
}

/* The least n with 2^n >= value. */
/* Spreads the bits of `packed` over the bits of `mask`. */
static inline uint64_t deposit(uint64_t packed, uint64_t mask) {
    uint64_t spread = 0;
    for (; packed; packed >>= 1, mask &= mask - 1)
        spread |= packed & 1 ? mask & -mask : 0;
    return spread;
}

static inline unsigned log2_up(size_t value) {
    return value <= 1 ? 0 : 64 - (unsigned)__builtin_clzll(value - 1);
}

SPECIALISED void copy_words(uint64_t *to, const uint64_t *from, size_t words) {
    for (size_t w = 0; w < words; w++)
        to[w] = from[w];
}

/* Modulo 2. */
static inline void add_words(uint64_t *to, const uint64_t *from, size_t words) {
    for (size_t w = 0; w < words; w++)
        to[w] ^= from[w];
}

/* Absorbs a word. Both halves of the product are kept, so every input bit reaches the top bits. */
static inline uint64_t hash_word(uint64_t hash, uint64_t word) {
    __extension__ unsigned __int128 product = (unsigned __int128)(hash ^ word) * 0x9E3779B97F4A7C15u;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}
