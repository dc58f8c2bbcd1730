/* Shots are dealt to the parts by their weights, and then within each part that gets any. */
#include "branches/view.h"

static void weigh_part(Worker *worker, void *context, size_t span, size_t part) {
    (void)span;
    Sampler *sampler = context;
    odds_weights(sampler->parts)[part] = sampler->view->summarise(worker, sampler->view, part).weight;
}

static Odds branch_odds(Sampler *sampler) {
    return (Odds){sampler->branch_nodes, sampler->part.count};
}

/* Returns the part's weight. */
static double load_part(Sampler *sampler, size_t part) {
    sampler->part = sampler->view->read(sampler->worker, sampler->view, part);
    sampler->loaded = part;
    double *weights = odds_weights(branch_odds(sampler));
    for (size_t i = 0; i < sampler->part.count; i++)
        weights[i] = weight(sampler->part.amplitudes[i]);
    return odds_add_up(branch_odds(sampler));
}

bool sampler_init(Worker *worker, Sampler *sampler, const View *view) {
    sampler->worker = worker;
    sampler->view = view;
    sampler->weight = 0;
    sampler->loaded = SIZE_MAX;
    sampler->parts = (Odds){NULL, view->parts};
    if (view->parts == 1)
        sampler->weight = load_part(sampler, 0);
    else if ((sampler->parts.nodes = allocate(worker, 2 * odds_leaves(view->parts), sizeof(double))) &&
             for_each_part(worker, view, weigh_part, sampler))
        sampler->weight = odds_add_up(sampler->parts);
    return !failed(worker);
}

static void deal_to_branch(void *context, size_t branch, uint64_t shots) {
    Sampler *sampler = context;
    sampler->sampled(sampler->context, key_at(&sampler->part, branch), shots);
}

static void deal_to_part(void *context, size_t part, uint64_t shots) {
    Sampler *sampler = context;
    if (part != sampler->loaded) {
        if (!keep_going(sampler->worker)) return;
        load_part(sampler, part);
    }
    if (sampler->part.count)
        portion_deal(sampler->random, branch_odds(sampler), shots, deal_to_branch, sampler);
}

void sampler_draw(Sampler *sampler, uint64_t shots, Random *random, Sampled *sampled, void *context) {
    sampler->random = random;
    sampler->sampled = sampled;
    sampler->context = context;
    if (sampler->parts.nodes)
        portion_deal(random, sampler->parts, shots, deal_to_part, sampler);
    else
        deal_to_part(sampler, 0, shots);
}

void sampler_release(Sampler *sampler) {
    memory_release(sampler->parts.nodes);
}
