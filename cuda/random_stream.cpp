#include "cuda/api/random_stream.hpp"
#include "cuda/targets/cpu/philox.hpp"

namespace fugacity {

double uniform_random(const RandomStream& stream) {
  const PhiloxWords bits = FUGACITY_TARGET::philox(philox_counter(stream, 0, 0), stream.seed);
  return unit_interval(bits[0], bits[1]);
}

}  // namespace fugacity
