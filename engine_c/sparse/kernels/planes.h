/* Bit-sliced gates.
 *
 * One word of a page's keys is read as 64 rows of 16 keys. Transposing each of the 16 columns as a 64x64 bit
 * matrix turns row q into the plane of qubit q, and needs no shuffle between vector lanes. */

typedef uint64_t Vector __attribute__((vector_size(VECTOR_BYTES), may_alias));

enum {
    PLANE_VECTORS = sizeof(Plane) / sizeof(Vector),
};

/* Exchanges the blocks of `distance` bits that lie off the diagonal of two rows that far apart. */
SPECIALISED void exchange_blocks(Vector *low, Vector *high, unsigned distance) {
    uint64_t mask = UINT64_MAX / (((uint64_t)1 << distance) + 1);
    Vector difference = (*low >> distance ^ *high) & mask;
    *high ^= difference;
    *low ^= difference << distance;
}

/* Three of the six stages, on eight rows that stay in registers. */
SPECIALISED void transpose_eight(const Vector *from, Vector *to, unsigned spacing) {
    Vector rows[8];
#pragma GCC unroll 8
    for (unsigned i = 0; i < 8; i++)
        rows[i] = from[i * spacing * PLANE_VECTORS];
#pragma GCC unroll 3
    for (unsigned step = 1; step < 8; step *= 2)
#pragma GCC unroll 8
        for (unsigned i = 0; i < 8; i++)
            if (!(i & step)) exchange_blocks(&rows[i], &rows[i + step], step * spacing);
#pragma GCC unroll 8
    for (unsigned i = 0; i < 8; i++)
        to[i * spacing * PLANE_VECTORS] = rows[i];
}

/* Its own inverse. `from` and `to` may be the same. */
static void transpose(const void *from, void *to) {
    for (size_t i = 0; i < 8 * PLANE_VECTORS; i++)
        transpose_eight((const Vector *)from + i, (Vector *)to + i, 8);
    for (size_t row = 0; row < 64; row += 8) {
        Vector *rows = (Vector *)to + row * PLANE_VECTORS;
        for (size_t i = 0; i < PLANE_VECTORS; i++)
            transpose_eight(rows + i, rows + i, 1);
    }
}

/* A short page is filled with copies of its first branch, so that a plane is zero only if the qubit is. */
static void slice(const Branches *page, size_t word, Plane *planes) {
    size_t count = page->count, words = page->words;
    uint64_t *rows = words == 1 ? page->keys : (uint64_t *)planes;
    for (size_t i = 0; words > 1 && i < count; i++)
        rows[i] = page->keys[i * words + word];
    for (size_t i = count; i < PAGE_BRANCHES; i++)
        rows[i] = rows[0];
    transpose(rows, planes);
}

static void unslice(const Branches *page, size_t word, Plane *planes) {
    size_t count = page->count, words = page->words;
    uint64_t *rows = words == 1 ? page->keys : (uint64_t *)planes;
    transpose(planes, rows);
    for (size_t i = 0; words > 1 && i < count; i++)
        page->keys[i * words + word] = rows[i];
}

static void run_ops(Plane *planes, const PlaneOp *ops, size_t count) {
    for (const PlaneOp *op = ops; op < ops + count; op++) {
        Vector *target = (Vector *)((char *)planes + op->target);
        const Vector *first = (Vector *)((char *)planes + op->first);
        const Vector *second = (Vector *)((char *)planes + op->second);
#pragma GCC unroll 8
        for (size_t i = 0; i < PLANE_VECTORS; i++)
            target[i] ^= first[i] & second[i];
    }
}

static void apply_phases(const Branches *page, Plane *planes, const PhaseTable *tables, size_t table_count) {
    transpose(planes, planes);
    const uint64_t *choices = (const uint64_t *)planes;
    Amplitude *amplitudes = page->amplitudes;
    for (size_t t = 0, count = page->count; t < table_count; t++)
        for (size_t i = 0; i < count; i++)
            amplitudes[i] = multiply(amplitudes[i], tables[t].products[choices[i] >> 8 * t & 0xFF]);
    memset(planes, 0, 64 * sizeof *planes);
}
