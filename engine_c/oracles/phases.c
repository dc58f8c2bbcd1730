/* Oracles that change amplitudes. */
#include "oracles/oracles.h"
#include "oracles/pass.h"

static void phase_page(const Branches *page, const void *context) {
    const Angle *angle = context;
    for (size_t i = 0; i < page->count; i++) {
        Turn turned = turn(angle_get(key_at(page, i), page->words, *angle));
        page->amplitudes[i] = multiply(page->amplitudes[i], (Amplitude){turned.cosine, turned.sine});
    }
}

bool oracle_phase(Worker *worker, Sparse *state, Angle angle) {
    return oracle_pass(worker, state, 5, phase_page, &angle);
}

static void scale_page(const Branches *page, const void *context) {
    Amplitude factor = *(const Amplitude *)context;
    for (size_t i = 0, count = page->count; i < count; i++)
        page->amplitudes[i] = multiply(page->amplitudes[i], factor);
}

bool oracle_scale(Worker *worker, Sparse *state, Amplitude factor) {
    return oracle_pass(worker, state, 1, scale_page, &factor);
}
