#include "platform/levels/avx2.h"
#define CHAIN_KERNELS avx2_chain_kernels
#include "chain/levels/compile.h"
