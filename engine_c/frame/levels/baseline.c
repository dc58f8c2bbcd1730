#include "platform/levels/baseline.h"
#define FRAME_KERNELS baseline_frame_kernels
#include "frame/levels/compile.h"
