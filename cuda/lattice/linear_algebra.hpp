// Linear algebra on whole fields in double precision.
#pragma once

#include "cuda/lattice/field.hpp"

namespace fugacity::FUGACITY_TARGET {

template <template <class> class Element>
struct Norm2 {
  using Value = Lane<double>;
  static constexpr int kSums = 1;
  View<Element, double> field;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer) const {
    return {norm2(field.read(layer, index))};
  }
};

/// out = a x + b y. The output may be one of the inputs.
struct Combine {
  using Value = Lane<double>;
  SpinorView<double> out;
  double a;
  SpinorView<double> x;
  double b;
  SpinorView<double> y;
  FUGACITY_INLINE void operator()(int index, int layer) const {
    out.write(layer, index, a * x.read(layer, index) + b * y.read(layer, index));
  }
};

}  // namespace fugacity::FUGACITY_TARGET
