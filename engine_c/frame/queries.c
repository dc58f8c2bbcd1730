/* A Pauli product of the qubits is a product of rows, and so a Pauli product of the core. */
#include "frame/queries.h"

#include "frame/noise.h"
#include "state/queries.h"

typedef struct {
    Worker *worker;
    Frame *frame;
    LIST(uint64_t) starts; /* these three are the products that the core is asked for */
    IndexList qubits;
    LIST(char) letters;
} Question;

static void multiply_letter(Frame *frame, uint32_t qubit, char letter) {
    Tableau *tableau = &frame->tableau;
    if (letter != 'X') multiply_row(tableau, spare_row(tableau), z_row(frame, qubit));
    if (letter != 'Z') multiply_row(tableau, spare_row(tableau), x_row(frame, qubit));
    turn_row(tableau, spare_row(tableau), letter == 'Y');
}

/* Asks the core for its part of the spare row, and returns the factor that the rest gives. */
static double ask_for_spare_row(Question *question) {
    Frame *frame = question->frame;
    Tableau *tableau = &frame->tableau;
    size_t row = spare_row(tableau);
    const uint64_t *xs = row_xs(tableau, row), *zs = row_zs(tableau, row);
    sum_row_sign(frame, row);
    sum_reduce(&frame->symbols);
    double factor = average_over_noise(frame);
    if (sum_reduce(&frame->symbols) || first_qubit(frame, xs, false) != NO_QUBIT) return 0;
    for (uint32_t w = 0; w < tableau->words; w++) {
        for (uint64_t rest = (xs[w] | zs[w]) & frame->awake[w]; rest; rest &= rest - 1) {
            uint32_t qubit = 64 * w + lowest_bit(rest);
            bool x = get_bit(xs, qubit), z = get_bit(zs, qubit);
            if (x && z) turn_row(tableau, row, 3); /* X Z is -i Y */
            if (get_bit(frame->lone, qubit))
                factor *= x ? frame->lone_phases[qubit][z] : 0;
            else if (LIST_PUSH(question->worker, question->qubits, qubit))
                LIST_PUSH(question->worker, question->letters, (char)(!x ? 'Z' : z ? 'Y' : 'X'));
        }
    }
    sum_row_sign(frame, row);
    sum_reduce(&frame->symbols);
    return get_bit(frame->symbols.sum.items, 0) ? -factor : factor;
}

bool frame_expectations(Worker *worker, Frame *frame, const State *core, const sq_products *products,
                        double *values) {
    Question question = {.worker = worker, .frame = frame};
    double *factors = allocate(worker, products->count, sizeof *factors);
    LIST_PUSH(worker, question.starts, 0);
    for (size_t product = 0; product < products->count && keep_going(worker); product++) {
        size_t start = products->starts[product], end = products->starts[product + 1];
        if (!spend(worker, row_cost(&frame->tableau) * (double)(2 + end - start) +
                               SQ_COST_ROW * (double)frame->sources.count))
            break;
        clear_row(&frame->tableau, spare_row(&frame->tableau));
        for (size_t i = start; i < end; i++)
            multiply_letter(frame, products->qubits[i], products->letters[i]);
        factors[product] = ask_for_spare_row(&question);
        LIST_PUSH(worker, question.starts, question.letters.count);
    }
    sq_products asked = {products->count, question.starts.items, question.qubits.items,
                         question.letters.items};
    if (!failed(worker) && state_expectations(worker, core, &asked, values))
        for (size_t product = 0; product < products->count; product++)
            values[product] = fmax(-1, fmin(1, values[product] * factors[product])) + 0; /* never -0 */
    LIST_RELEASE(question.starts);
    LIST_RELEASE(question.qubits);
    LIST_RELEASE(question.letters);
    memory_release(factors);
    return !failed(worker);
}

bool frame_marginals(Worker *worker, Frame *frame, const State *core, double *probabilities) {
    uint64_t *starts = allocate(worker, frame->qubits + 1, sizeof *starts);
    uint32_t *qubits = allocate(worker, frame->qubits + 1, sizeof *qubits);
    char *letters = allocate(worker, frame->qubits + 1, 1);
    for (uint32_t qubit = 0; qubit <= frame->qubits && !failed(worker); qubit++) {
        starts[qubit] = qubits[qubit] = qubit;
        letters[qubit] = 'Z';
    }
    if (!failed(worker) &&
        frame_expectations(worker, frame, core, &(sq_products){frame->qubits, starts, qubits, letters},
                           probabilities))
        for (uint32_t qubit = 0; qubit < frame->qubits; qubit++)
            probabilities[qubit] = (1 - probabilities[qubit]) / 2;
    memory_release(starts);
    memory_release(qubits);
    memory_release(letters);
    return !failed(worker);
}
