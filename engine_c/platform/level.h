/* Instruction levels. Each kernel is written once, and the levels/ beside it compiles it for each level. */
#pragma once

/* Defining SQ_EMULATE_LEVELS compiles each level's vector width for the baseline instructions instead, so
 * that tests can run the widest kernels on any processor. */
#if defined(__x86_64__) && !defined(SQ_EMULATE_LEVELS)
#define NATIVE_LEVELS 1
#else
#define NATIVE_LEVELS 0
#endif

#define PRAGMA(text) _Pragma(#text)

#if !NATIVE_LEVELS
#define BEGIN_TARGET(features)
#define END_TARGET
#elif defined(__clang__)
#define BEGIN_TARGET(features)                                                                               \
    PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define END_TARGET PRAGMA(clang attribute pop)
#else
#define BEGIN_TARGET(features) PRAGMA(GCC push_options) PRAGMA(GCC target(features))
#define END_TARGET PRAGMA(GCC pop_options)
#endif
