#include "paths/account.h"

#include "plan/outlook.h"

enum {
    /* What a thread may spend between looks at the total. */
    THREAD_ALLOWANCE = 50000,
    /* The outlook is believed once the state has made half its doublings, and is within this many of it. */
    OUTLOOK_SLACK = 3,
};

void account_init(Account *account, const sq_options *options) {
    *account = (Account){.path_count = 1,
                         .limit = options->checkpoint ? options->cost_limit : INFINITY,
                         .on_first_path = true};
}

static double room_left(const Account *account) {
    return account->on_first_path ? (account->limit - account->projected) / account->path_count
                                  : account->limit - (double)account->spent;
}

void account_book(Account *account, Worker *worker, Path *path) {
    path->cost += worker->meter.unbooked;
    worker->meter.unbooked = 0;
    double fresh = path->cost - path->cost_booked;
    if (fresh > 0) {
        path->cost_booked = path->cost;
        account->spent += (uint64_t)fresh;
        if (account->on_first_path) account->projected += fresh * account->path_count;
    }
    worker->meter.allowance = account->on_threads ? THREAD_ALLOWANCE : room_left(account);
}

void account_note_noise(Account *account, const Plan *plan, uint64_t shots) {
    if (account->on_first_path)
        account->path_count = fmax(account->path_count, plan_trajectories(plan, shots));
}

void account_note_split(Account *account, double share) {
    if (account->on_first_path)
        account->path_count = fmax(account->path_count, fmin(2 * account->path_count, 1 / share));
}

/* Refuses a state that has grown as its plan's outlook says, and by that outlook cannot fit. */
static bool may_fit(Worker *worker, const Path *path, size_t position) {
    if (holds_chains(worker) || holds_frame(worker) || holds_density(worker)) return true;
    double blocks = (double)worker->engine->memory.budget / dense_bytes(worker, 10);
    size_t most_bits = (size_t)log2(fmax(1, blocks)) + 10;
    Outlook outlook = plan_outlook(worker, path->plan, path->state.qubits, position, most_bits);
    size_t bits = log2_up(worker->engine->peak_branches);
    bool believed = 2 * bits >= most_bits && outlook.bits_so_far <= bits + OUTLOOK_SLACK &&
                    bits <= outlook.bits_so_far + OUTLOOK_SLACK;
    if (!outlook.bits_ahead || !believed) return !failed(worker);
    return refuse(worker, dense_bytes(worker, outlook.bits_ahead), outlook.bits_ahead);
}

/* Nothing is known of the blocks that a continuation has yet to give. */
static double path_fraction(const Path *path, sq_holding holding, size_t position) {
    if (!path->live) return 0;
    if (path->block > 1) return path->plan->continues || position < path->plan->steps.count ? 0.5 : 1;
    return plan_fraction(path->plan, holding, position) * (path->plan->continues ? 0.5 : 1);
}

bool account_review(Account *account, Worker *worker, Path *path) {
    const sq_options *options = &worker->engine->options;
    account_book(account, worker, path);
    if (account->on_threads) return room_left(account) >= 0 || fail(worker, SQ_PAUSED);
    while (room_left(account) < 0 && !failed(worker)) {
        sq_usage usage = {account->limit, account->limit, 1, worker->engine->memory.used};
        if (account->on_first_path) {
            size_t position = path_position(worker, path);
            usage.spent = fmax(0, (double)account->spent - worker->meter.latest);
            usage.projected = account->projected;
            usage.fraction = path_fraction(path, options->holding, position);
            if (path->live && account->spent > tuning(worker)->outlook_cost &&
                !may_fit(worker, path, position))
                break;
        }
        double limit = options->checkpoint(options->context, &usage);
        if (limit < 0) return fail(worker, SQ_CANCELLED);
        if (!(limit > usage.projected)) return fail(worker, SQ_INVALID);
        account->limit = limit;
    }
    worker->meter.allowance = room_left(account);
    return !failed(worker);
}
