#include "sparse/wide.h"

#include "sparse/join.h"

enum {
    FINISHED = 1, /* a page's progress, since the pass has one step */
};

/* A branch of a group. */
typedef struct {
    Amplitude amplitude;
    size_t column;
} Input;

static bool keep_unselected(Worker *worker, const Branches *bucket, const Groups *groups, PageList *output) {
    for (size_t i = 0, start = 0; i <= groups->selected; i++) {
        size_t end = i < groups->selected ? groups->places[i] : bucket->count;
        Branches kept = branches_part(bucket, start, end - start);
        if (!pages_write(worker, output, &kept, FINISHED)) return false;
        start = end + 1;
    }
    return true;
}

/* Afterwards `ends` has, for each group, where its inputs end. */
static void sort_by_group(const Branches *bucket, const Groups *groups, const Step *mix, Input *inputs,
                          size_t *ends) {
    for (size_t i = 0; i < groups->selected; i++)
        ends[groups->numbers[i] + 1]++;
    for (size_t group = 1; group < groups->count; group++)
        ends[group] += ends[group - 1];
    for (size_t i = 0; i < groups->selected; i++) {
        Input input = {bucket->amplitudes[groups->places[i]], 0};
        for (size_t t = 0; t < mix->target_count && !mix->prepares; t++)
            input.column |= (size_t)get_bit(key_at(bucket, groups->places[i]), mix->wires[t]) << t;
        inputs[ends[groups->numbers[i]]++] = input;
    }
}

static void mix_group(Worker *worker, const Step *mix, const Input *inputs, size_t count, Branches *result,
                      PageList *output) {
    for (size_t row = 0; row < step_rows(mix); row++) {
        const Amplitude *entries = mix->matrix + row * step_columns(mix);
        Amplitude sum = AMPLITUDE_ZERO;
        double terms = 0;
        for (const Input *input = inputs; input < inputs + count; input++) {
            sum += multiply(input->amplitude, entries[input->column]);
            terms += magnitude(input->amplitude) * magnitude(entries[input->column]);
        }
        if (magnitude(sum) <= terms * RESIDUE_RATIO) continue;
        for (size_t t = 0; t < mix->target_count; t++)
            set_bit(result->keys, mix->wires[t], row >> t & 1);
        result->amplitudes[0] = sum;
        if (!pages_write(worker, output, result, FINISHED)) return;
    }
}

bool join_wide(Worker *worker, const Branches *bucket, const Mixer *mixer, PageList *output) {
    Groups groups;
    if (!group_branches(worker, bucket, mixer, &groups) || !keep_unselected(worker, bucket, &groups, output))
        return false;
    Input *inputs = allocate(worker, groups.selected, sizeof *inputs);
    size_t *ends = allocate_zeroed(worker, groups.count + 1, sizeof *ends);
    if (!failed(worker)) sort_by_group(bucket, &groups, mixer->step, inputs, ends);
    for (size_t group = 0, start = 0; group < groups.count && keep_going(worker); start = ends[group++]) {
        Branches result = {groups.keys + (group + 1) * bucket->words, &(Amplitude){0}, 1, bucket->words};
        mix_group(worker, mixer->step, inputs + start, ends[group] - start, &result, output);
    }
    memory_release(inputs);
    memory_release(ends);
    return !failed(worker);
}
