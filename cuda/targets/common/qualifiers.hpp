// How site arithmetic is declared, so that one source serves both compilers.
// FUGACITY_CALLED is for long functions whose operands would not fit into CPU registers anyway.
// FUGACITY_LOOP_ON_CPU keeps a kernel within the processor's cache of decoded instructions.
#pragma once

#ifdef __CUDACC__
#define FUGACITY_INLINE __device__ __forceinline__
#define FUGACITY_CALLED FUGACITY_INLINE
#define FUGACITY_UNROLL _Pragma("unroll")
#define FUGACITY_KEEP_LOOP _Pragma("unroll 1")
#define FUGACITY_LOOP_ON_CPU FUGACITY_UNROLL
#else
#define FUGACITY_INLINE inline __attribute__((always_inline))
#define FUGACITY_CALLED inline __attribute__((noinline))
#define FUGACITY_UNROLL _Pragma("GCC unroll 72")
#define FUGACITY_KEEP_LOOP _Pragma("GCC unroll 1")
#define FUGACITY_LOOP_ON_CPU FUGACITY_KEEP_LOOP
#endif
