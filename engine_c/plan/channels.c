#include "plan/channels.h"

#include "density/superoperator.h"
#include "plan/gates.h"
#include "steps/clifford.h"

enum {
    MAX_WEIGHED_QUBITS = 12,
};

static const double *keep_effect(Worker *worker, Arena *arena, const sq_noise *noise, uint64_t start,
                                 size_t qubits) {
    size_t count = qubits <= MAX_WEIGHED_QUBITS ? (size_t)1 << 2 * qubits : SIZE_MAX;
    if (start > noise->effect_count || count > noise->effect_count - start) fail(worker, SQ_INVALID);
    double *kept = failed(worker) ? NULL : arena_take(worker, arena, count * sizeof *kept, sizeof *kept);
    return kept ? memcpy(kept, noise->effects + start, count * sizeof *kept) : NULL;
}

static KrausOperator lower_operator(Worker *worker, Arena *arena, const sq_block *block,
                                    const sq_operator *given, uint32_t qubits) {
    const sq_noise *noise = &block->noise;
    KrausOperator lowered = {.weight = given->weight};
    if ((size_t)given->first_record + given->record_count > noise->record_count ||
        !(given->floor >= 0 && given->floor <= given->weight && given->weight > 0 &&
          given->weight < 1 + NORM_TOLERANCE))
        fail(worker, SQ_INVALID);
    if (!failed(worker) && given->floor < given->weight)
        lowered.effect = keep_effect(worker, arena, noise, given->effect, qubits);
    if (failed(worker) || !given->record_count) return lowered;

    sq_block body = *block;
    body.records = noise->records + given->first_record;
    body.record_count = given->record_count;
    if (!operator_valid(worker, &body, qubits)) return lowered;
    StepList steps = {0};
    KnownEntries known = {0};
    Amplitude phase = AMPLITUDE_ONE;
    Emitter emitter = {worker, arena, &steps, NO_RECORD, &phase};
    for (size_t at = 0; at < body.record_count; at++)
        lower_gate(&body, &body.records[at], MIXES_ON_ONE, &known, &emitter);
    known_entries_release(&known);
    lowered.steps = keep_steps(&emitter, &steps);
    LIST_RELEASE(steps);
    return lowered;
}

static void classify_operator(Channel *channel, KrausOperator *kraus) {
    channel->is_mixture &= !kraus->effect;
    channel->interferes |= kraus->steps.count && has_mix(kraus->steps.items, kraus->steps.count);
    for (size_t i = 0; i < kraus->steps.count && channel->is_pauli; i++) {
        const Step *step = &kraus->steps.items[i];
        channel->is_pauli = is_pauli(step);
        kraus->paulis ^= bit_mask(2 * step_qubit(step, 0) + (step->kind == STEP_PHASE));
    }
    channel->is_pauli &= channel->is_mixture;
}

static void find_changes(Channel *channel) {
    KrausOperator *first = channel->operators, *end = first + channel->count;
    for (const KrausOperator *kraus = first; kraus < end; kraus++)
        channel->varying |= kraus->paulis ^ first->paulis;
    for (KrausOperator *kraus = first; kraus < end; kraus++)
        for (uint64_t rest = kraus->paulis ^ first->paulis; rest; rest &= rest - 1)
            kraus->changes |= bit_mask(count_bits(channel->varying & ((rest & -rest) - 1)));
}

static void lower_channel(Worker *worker, Arena *arena, const sq_block *block, const sq_channel *given,
                          Channel *channel) {
    if (!given->operator_count ||
        (size_t)given->first_operator + given->operator_count > block->noise.operator_count) {
        fail(worker, SQ_INVALID);
        return;
    }
    const sq_operator *operators = block->noise.operators + given->first_operator;
    *channel = (Channel){
        .qubits = given->qubits,
        .count = given->operator_count,
        .operators =
            arena_take(worker, arena, given->operator_count * sizeof(KrausOperator), _Alignof(KrausOperator)),
        .floor = fmin(1, operators->floor),
        .is_mixture = true,
        .is_pauli = given->qubits <= MAX_PAULI_CHANNEL_QUBITS,
    };
    double others = 0;
    for (size_t i = 0; i < channel->count && !failed(worker); i++) {
        channel->operators[i] = lower_operator(worker, arena, block, &operators[i], given->qubits);
        if (!failed(worker)) classify_operator(channel, &channel->operators[i]);
        others += i ? operators[i].weight : 0;
    }
    if (!failed(worker) && channel->is_pauli) find_changes(channel);
    /* A floor near 1 has lost the digits of a small chance of error. */
    channel->hazard = channel->is_mixture ? log1p(others / channel->floor) : -log(channel->floor);
    charge(worker, SQ_COST_LOWER * (double)channel->count);
}

const Channel *find_channel(Worker *worker, Channels *channels, const sq_block *block, uint32_t number) {
    while (channels->known.count <= number)
        if (!LIST_PUSH(worker, channels->known, NULL)) return NULL;
    if (channels->known.items[number]) return channels->known.items[number];
    Channel *channel = arena_take(worker, &channels->arena, sizeof *channel, _Alignof(Channel));
    if (channel) lower_channel(worker, &channels->arena, block, &block->noise.channels[number], channel);
    if (failed(worker)) return NULL;
    sq_holding holding = worker->engine->options.holding;
    if (holding == SQ_HOLD_FRAME && !channel->is_pauli) fail(worker, SQ_UNSUITED);
    if (holding == SQ_HOLD_DENSITY)
        channel->on_density = channel_on_density(worker, &channels->arena, channel);
    worker->engine->may_damp |= !channel->is_mixture;
    return failed(worker) ? NULL : (channels->known.items[number] = channel);
}

void channels_release(Channels *channels) {
    LIST_RELEASE(channels->known);
    arena_release(&channels->arena);
}
