/* Compiles the chain's kernels for one instruction level. The including file includes the level's header, and
 * defines the name CHAIN_KERNELS. */
#include "chain/kernels.h"
#include "platform/level.h"

#ifdef LEVEL_FEATURES
BEGIN_TARGET(LEVEL_FEATURES)
#endif

#include "chain/kernels/algebra.h"

#ifdef LEVEL_FEATURES
END_TARGET
#endif

const ChainKernels CHAIN_KERNELS = {multiply_matrices, deflate};
