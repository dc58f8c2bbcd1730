/* Compiles the frame's kernels for one instruction level. The including file includes the level's header, and
 * defines the name FRAME_KERNELS. */
#include "frame/kernels.h"
#include "platform/level.h"

#ifdef LEVEL_FEATURES
BEGIN_TARGET(LEVEL_FEATURES)
#endif

#include "frame/kernels/rows.h"

#ifdef LEVEL_FEATURES
END_TARGET
#endif

const FrameKernels FRAME_KERNELS = {multiply_rows};
