/* Compiles the kernels on branches for one instruction level. The including file includes the level's header,
 * and defines the name LEVEL_KERNELS. */
#include <string.h>

#include "sparse/kernels.h"
#include "platform/level.h"

/* Runs `call` with `words` as a constant, for the usual lengths of key. */
#define WITH_WORDS(count, call)                                                                              \
    do {                                                                                                     \
        size_t given = (count);                                                                              \
        if (given == 1) {                                                                                    \
            const size_t words = 1;                                                                          \
            call;                                                                                            \
        } else if (given == 2) {                                                                             \
            const size_t words = 2;                                                                          \
            call;                                                                                            \
        } else {                                                                                             \
            const size_t words = given;                                                                      \
            call;                                                                                            \
        }                                                                                                    \
    } while (0)

#ifdef LEVEL_FEATURES
BEGIN_TARGET(LEVEL_FEATURES)
#endif

#include "sparse/kernels/direct.h"
#include "sparse/kernels/group.h"
#include "sparse/kernels/mix.h"
#include "sparse/kernels/planes.h"
#include "sparse/kernels/scatter.h"

#ifdef LEVEL_FEATURES
END_TARGET
#endif

const SparseKernels LEVEL_KERNELS = {
    apply,  any_one, slice,        unslice,     run_ops,    apply_phases,
    assign, scatter, select_mixed, find_groups, mix_groups,
};
