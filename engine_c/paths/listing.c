#include "paths/listing.h"

#include <string.h>

bool list_shots(Walker *walker, Listing *listing, size_t count, uint8_t *outcomes) {
    size_t bytes = divide_up(outcome_bits(walker->job), 8);
    listing->listed += count;
    if (!walker->tally.count) return spread_draw(walker->worker, &walker->spread, count, bytes, outcomes);
    if (!listing->urn.tickets) {
        listing->random = random_fork(&(Random){hash_word(walker->job->seed, 1)});
        if (!urn_fill(walker->worker, &listing->urn, &walker->tally)) return false;
    }
    for (size_t shot = 0; shot < count; shot++)
        memcpy(outcomes + shot * bytes, urn_draw(&listing->urn, &listing->random), bytes);
    return true;
}
