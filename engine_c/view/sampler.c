/* Shots are dealt to the parts by their weights, and then within each part that gets any. */
#include "view/view.h"

static void weigh_part(Worker *worker, void *context, size_t span, size_t part) {
    (void)span;
    Sampler *sampler = context;
    sampler->part_sums[part + 1] = sampler->view->summarise(worker, sampler->view, part).weight;
}

bool sampler_init(Worker *worker, Sampler *sampler, const View *view) {
    sampler->worker = worker;
    sampler->view = view;
    sampler->loaded = SIZE_MAX;
    sampler->part_sums = NULL;
    if (view->parts == 1) return true;
    sampler->part_sums = allocate_zeroed(worker, view->parts + 1, sizeof(double));
    if (!sampler->part_sums || !for_each_part(worker, view, weigh_part, sampler)) return false;
    for (size_t part = 0; part < view->parts; part++)
        sampler->part_sums[part + 1] += sampler->part_sums[part];
    return true;
}

static void deal_to_branch(void *context, size_t branch, uint64_t shots) {
    Sampler *sampler = context;
    sampler->sampled(sampler->context, key_at(&sampler->part, branch), shots);
}

static void deal_to_part(void *context, size_t part, uint64_t shots) {
    Sampler *sampler = context;
    if (part != sampler->loaded) {
        if (part && !keep_going(sampler->worker)) return;
        sampler->part = sampler->view->read(sampler->worker, sampler->view, part);
        sampler->loaded = part;
        sampler->sums[0] = 0;
        for (size_t i = 0; i < sampler->part.count; i++)
            sampler->sums[i + 1] = sampler->sums[i] + weight(sampler->part.amplitudes[i]);
    }
    if (sampler->part.count)
        random_deal(sampler->random, sampler->sums, sampler->part.count, shots, deal_to_branch, sampler);
}

void sampler_draw(Sampler *sampler, uint64_t shots, Random *random, Sampled *sampled, void *context) {
    sampler->random = random;
    sampler->sampled = sampled;
    sampler->context = context;
    if (sampler->part_sums)
        random_deal(random, sampler->part_sums, sampler->view->parts, shots, deal_to_part, sampler);
    else
        deal_to_part(sampler, 0, shots);
}

void sampler_release(Sampler *sampler) {
    memory_release(sampler->part_sums);
}
