#include "platform/levels/baseline.h"
#define CHAIN_KERNELS baseline_chain_kernels
#include "chain/levels/compile.h"
