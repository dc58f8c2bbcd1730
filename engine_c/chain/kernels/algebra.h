/* Products and projections, on vectors of whole complex numbers. Real and imaginary parts of a factor are
 * summed apart, which leaves the loops nothing but multiply-adds. */

typedef double Entries __attribute__((vector_size(VECTOR_BYTES), aligned(sizeof(Amplitude)), may_alias));

enum {
    ENTRIES = VECTOR_BYTES / sizeof(Amplitude),
    TILE_ROWS = 3,
    TILE_VECTORS = 2,
};

SPECIALISED void add_times_i(Entries *sum, const Entries *entries) {
    Entries turned;
    for (size_t i = 0; i < 2 * ENTRIES; i++)
        turned[i] = i & 1 ? (*entries)[i - 1] : -(*entries)[i + 1];
    *sum += turned;
}

SPECIALISED Amplitude add_entries(const Entries *entries) {
    Amplitude sum = AMPLITUDE_ZERO;
    for (size_t i = 0; i < ENTRIES; i++)
        sum += (Amplitude){(*entries)[2 * i], (*entries)[2 * i + 1]};
    return sum;
}

SPECIALISED void multiply_tile(const Matrix *product, const Matrix *left, const Matrix *right, size_t row,
                               size_t column, size_t rows, size_t vectors) {
    Entries re[TILE_ROWS][TILE_VECTORS] = {{{0}}}, im[TILE_ROWS][TILE_VECTORS] = {{{0}}};
    for (size_t k = 0; k < left->columns; k++) {
        const Entries *from = (const Entries *)(right->entries + k * right->stride + column);
        for (size_t r = 0; r < rows; r++) {
            const double *factor = (const double *)(left->entries + (row + r) * left->stride + k);
            for (size_t v = 0; v < vectors; v++) {
                re[r][v] += factor[0] * from[v];
                im[r][v] += factor[1] * from[v];
            }
        }
    }
    for (size_t r = 0; r < rows; r++) {
        for (size_t v = 0; v < vectors; v++) {
            add_times_i(&re[r][v], &im[r][v]);
            ((Entries *)(product->entries + (row + r) * product->stride + column))[v] = re[r][v];
        }
    }
}

SPECIALISED void multiply_strip(const Matrix *product, const Matrix *left, const Matrix *right, size_t column,
                                size_t vectors) {
    size_t row = 0;
    for (; row + TILE_ROWS <= left->rows; row += TILE_ROWS)
        multiply_tile(product, left, right, row, column, TILE_ROWS, vectors);
    for (; row < left->rows; row++)
        multiply_tile(product, left, right, row, column, 1, vectors);
}

static void multiply_matrices(Matrix product, Matrix left, Matrix right) {
    size_t column = 0;
    for (; column + TILE_VECTORS * ENTRIES <= right.columns; column += TILE_VECTORS * ENTRIES)
        multiply_strip(&product, &left, &right, column, TILE_VECTORS);
    for (; column + ENTRIES <= right.columns; column += ENTRIES)
        multiply_strip(&product, &left, &right, column, 1);
    for (; column < right.columns; column++) {
        for (size_t row = 0; row < left.rows; row++) {
            Amplitude re = AMPLITUDE_ZERO, im = AMPLITUDE_ZERO;
            for (size_t k = 0; k < left.columns; k++) {
                Amplitude factor = left.entries[row * left.stride + k];
                re += factor[0] * right.entries[k * right.stride + column];
                im += factor[1] * right.entries[k * right.stride + column];
            }
            product.entries[row * product.stride + column] = re + (Amplitude){-im[1], im[0]};
        }
    }
}

SPECIALISED Amplitude overlap_with(const Amplitude *row, const Amplitude *unit_row, size_t length) {
    Entries re[TILE_VECTORS] = {{0}}, im[TILE_VECTORS] = {{0}};
    size_t k = 0;
    for (; k + TILE_VECTORS * ENTRIES <= length; k += TILE_VECTORS * ENTRIES) {
        for (size_t v = 0; v < TILE_VECTORS; v++) {
            Entries own = ((const Entries *)(row + k))[v], along = ((const Entries *)(unit_row + k))[v],
                    swapped;
            for (size_t i = 0; i < 2 * ENTRIES; i++)
                swapped[i] = along[i ^ 1];
            re[v] += own * along;
            im[v] += own * swapped;
        }
    }
    re[0] += re[1];
    im[0] += im[1];
    Amplitude real = add_entries(re), imaginary = add_entries(im);
    Amplitude overlap = {real[0] + real[1], imaginary[1] - imaginary[0]};
    for (; k < length; k++)
        overlap += multiply(row[k], conjugate(unit_row[k]));
    return overlap;
}

static double deflate(Amplitude *row, const Amplitude *unit_row, size_t length, Amplitude *overlap) {
    Amplitude share = *overlap = overlap_with(row, unit_row, length);
    Entries squares[TILE_VECTORS] = {{0}}, signed_im;
    for (size_t i = 0; i < 2 * ENTRIES; i++)
        signed_im[i] = i & 1 ? share[1] : -share[1];
    size_t k = 0;
    for (; k + TILE_VECTORS * ENTRIES <= length; k += TILE_VECTORS * ENTRIES) {
        for (size_t v = 0; v < TILE_VECTORS; v++) {
            Entries *own = (Entries *)(row + k) + v, along = ((const Entries *)(unit_row + k))[v], swapped;
            for (size_t i = 0; i < 2 * ENTRIES; i++)
                swapped[i] = along[i ^ 1];
            *own = *own - share[0] * along - signed_im * swapped;
            squares[v] += *own * *own;
        }
    }
    squares[0] += squares[1];
    Amplitude left = add_entries(squares);
    for (; k < length; k++) {
        row[k] -= multiply(unit_row[k], share);
        left += row[k] * row[k];
    }
    return left[0] + left[1];
}
