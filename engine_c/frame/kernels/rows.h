/* Multiplies Pauli products, a vector of qubits at a time. */

typedef uint64_t Lanes __attribute__((vector_size(VECTOR_BYTES), may_alias));

enum {
    LANE_WORDS = VECTOR_BYTES / sizeof(uint64_t),
};

static bool multiply_rows(uint64_t *row, const uint64_t *left, size_t words, size_t sign_words) {
    size_t vectors = words / LANE_WORDS;
    Lanes *to = (Lanes *)row, passed = {0};
    const Lanes *from = (const Lanes *)left;
    for (size_t i = 0; i < vectors; i++) {
        Lanes x = to[i], left_z = from[vectors + i];
        passed ^= x & left_z;
        to[i] = x ^ from[i];
        to[vectors + i] ^= left_z;
    }
    for (size_t i = 2 * vectors; i < 2 * vectors + sign_words / LANE_WORDS; i++)
        to[i] ^= from[i];
    uint64_t folded = 0;
    for (size_t i = 0; i < LANE_WORDS; i++)
        folded ^= passed[i];
    return __builtin_parityll(folded);
}
