#include "platform/levels/avx512.h"
#define CHAIN_KERNELS avx512_chain_kernels
#include "chain/levels/compile.h"
