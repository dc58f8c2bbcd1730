#include "frame/errors.h"

/* Finds the shots that one hazard after another strikes. */
typedef struct {
    Random *random;
    size_t shots;
    double gap; /* the hazard that is still to pass */
} Striker;

static double new_gap(Random *random) {
    return -log(random_uniform(random));
}

/* Moves `shot` on to the first that is struck, if any is. */
static bool next_struck(Striker *striker, double hazard, size_t *shot) {
    if (*shot == striker->shots) return false;
    double ahead = hazard * (double)(striker->shots - *shot);
    if (striker->gap >= ahead) {
        striker->gap -= ahead;
        return false;
    }
    *shot = smaller(striker->shots - 1, *shot + (size_t)(striker->gap / hazard));
    striker->gap = new_gap(striker->random);
    return true;
}

static size_t draw_error(const Source *source, Random *random) {
    size_t outcome = 1, last = source_outcomes(source) - 1;
    if (last == 1) return 1;
    /* For a mixture the hazard is the logarithm of 1 + the others' weight over the first's. */
    double left = random_uniform(random) * expm1(source->hazard) * source->channel->floor;
    while (outcome < last && (left -= outcome_chance(source, outcome)) > 0)
        outcome++;
    return outcome;
}

static double most_chance(const Misread *misread) {
    return fmax(misread->chances[0], misread->chances[1]);
}

void add_errors(const Errors *errors, uint64_t *outcomes, size_t shots, size_t words, Random *random) {
    Striker striker = {random, shots, new_gap(random)};
    for (size_t i = 0; i < errors->sources.count; i++) {
        const Source *source = &errors->sources.items[i];
        for (size_t shot = 0; next_struck(&striker, source->hazard, &shot); shot++)
            add_error(errors, source, draw_error(source, random), outcomes + shot * words, words);
    }
    for (size_t i = 0; i < errors->misreads.count; i++) {
        const Misread *misread = &errors->misreads.items[i];
        double most = most_chance(misread), hazard = hazard_of(most);
        for (size_t shot = 0; next_struck(&striker, hazard, &shot); shot++) {
            uint64_t *outcome = outcomes + shot * words;
            bool value = get_bit(outcome, misread->bit);
            if (random_uniform(random) * most < misread->chances[value])
                set_bit(outcome, misread->bit, !value);
        }
    }
}

double errors_cost(const Errors *errors, size_t shots, size_t words) {
    double each_shot = 0;
    for (size_t i = 0; i < errors->sources.count; i++)
        each_shot += fmin(1, errors->sources.items[i].hazard);
    for (size_t i = 0; i < errors->misreads.count; i++)
        each_shot += most_chance(&errors->misreads.items[i]);
    return SQ_COST_ROW_VISIT * (double)(errors->sources.count + errors->misreads.count) +
           each_shot * (double)shots * (SQ_COST_STEP + (double)words);
}

void errors_release(Errors *errors) {
    LIST_RELEASE(errors->sources);
    memory_release(errors->columns);
    LIST_RELEASE(errors->misreads);
}
