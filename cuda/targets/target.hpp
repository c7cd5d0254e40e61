// Selects the primitives of the target that this translation unit is compiled for. Both targets give:
//
//   lanes.hpp    Lane<Real>, the values that one kernel call works on, with load, store and permute
//   launch.hpp   for_each_site, reduce_sites and for_each_task
//   philox.hpp   the random bits
//   runtime.hpp  Context, Memory, copies, and what suits the device
//
// A field is a stack of layers, and a layer has one element for each site of one parity. A kernel is a functor with
// `using Value = Lane<Real>` and `operator()(int index, int layer)`. One call handles the kWidth<Value> sites from
// `index` on, in one layer. A kernel may have `bool skips(int layer)`.
// Everything compiled per target lives in namespace fugacity::FUGACITY_TARGET.
#pragma once

#ifdef __CUDACC__
#include "cuda/targets/gpu/grouped_reals.hpp"
#include "cuda/targets/gpu/lanes.hpp"
#include "cuda/targets/gpu/launch.hpp"
#include "cuda/targets/gpu/philox.hpp"
#include "cuda/targets/gpu/runtime.hpp"

#else
#include "cuda/targets/cpu/lanes.hpp"
#include "cuda/targets/cpu/launch.hpp"
#include "cuda/targets/cpu/philox.hpp"
#include "cuda/targets/cpu/runtime.hpp"
#endif
