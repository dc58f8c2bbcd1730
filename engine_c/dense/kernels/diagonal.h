/* Any number of phases in one sweep. Those on several bits of the block come as a table that all blocks
 * share. The others reduce, for this block, to one factor for each bit; the block is read as rows and
 * columns, and an entry takes the product of its row's factors and its column's. */

enum {
    COLUMN_BITS = 5, /* between machine vectors */
};

/* products[i] becomes products[0] times the factors of the bits of i. */
static void expand_products(Amplitude *products, const Amplitude *factors, unsigned bits) {
    for (unsigned bit = 0; bit < bits; bit++)
        for (size_t i = 0; i < (size_t)1 << bit; i++)
            products[((size_t)1 << bit) + i] = multiply(products[i], factors[bit]);
}

/* Returns the factor that all entries take. */
static Amplitude reduce_terms(const Op *op, uint64_t outer, Amplitude *factors, unsigned bits) {
    Amplitude common = AMPLITUDE_ONE;
    for (unsigned bit = 0; bit < bits; bit++)
        factors[bit] = AMPLITUDE_ONE;
    for (size_t i = 0; i < op->diagonal.term_count; i++) {
        const PhaseTerm *term = &op->diagonal.terms[i];
        if (!matches(term->outer, outer)) continue;
        if (!term->inner.value) common = multiply(common, term->factor);
        if (!term->inner.mask) continue;
        Amplitude *factor = &factors[lowest_bit(term->inner.mask)];
        *factor = multiply(*factor, term->inner.value ? term->factor : conjugate(term->factor));
    }
    return common;
}

static void apply_diagonal(Pack *block, unsigned bits, uint64_t outer, const Op *op) {
    const Pack *table = op->diagonal.table;
    if (!op->diagonal.term_count) {
        for (size_t i = 0; i < (size_t)1 << (bits - LANE_BITS); i++)
            block[i] = pack_multiply(block[i], table[i]);
        return;
    }
    unsigned column_bits = (unsigned)smaller(COLUMN_BITS, bits - LANE_BITS),
             row_bits = bits - LANE_BITS - column_bits;
    Amplitude factors[MAX_BLOCK_BITS], lanes[LANES], rows[1 << (MAX_BLOCK_BITS - LANE_BITS - COLUMN_BITS)];
    rows[0] = reduce_terms(op, outer, factors, bits);
    expand_products(rows, factors + LANE_BITS + column_bits, row_bits);
    lanes[0] = AMPLITUDE_ONE;
    expand_products(lanes, factors, LANE_BITS);
    Pack columns[1 << COLUMN_BITS];
    write_amplitudes(columns, 0, LANES, lanes);
    for (unsigned bit = 0; bit < column_bits; bit++)
        for (size_t i = 0; i < (size_t)1 << bit; i++)
            columns[((size_t)1 << bit) + i] = pack_multiply(columns[i], pack_of(factors[LANE_BITS + bit]));

    for (size_t row = 0, length = (size_t)1 << column_bits; row < (size_t)1 << row_bits;
         row++, block += length) {
        Pack row_factor = pack_of(rows[row]);
        if (table)
            for (size_t i = 0; i < length; i++)
                block[i] =
                    pack_multiply(pack_multiply(block[i], *table++), pack_multiply(row_factor, columns[i]));
        else
            for (size_t i = 0; i < length; i++)
                block[i] = pack_multiply(block[i], pack_multiply(row_factor, columns[i]));
    }
}
