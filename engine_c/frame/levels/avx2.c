#include "platform/levels/avx2.h"
#define FRAME_KERNELS avx2_frame_kernels
#include "frame/levels/compile.h"
