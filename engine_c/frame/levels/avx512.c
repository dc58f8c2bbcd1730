#include "platform/levels/avx512.h"
#define FRAME_KERNELS avx512_frame_kernels
#include "frame/levels/compile.h"
