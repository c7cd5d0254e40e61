// By default libgomp's threads spin for milliseconds at each barrier. If another process holds one of the cores, that
// makes a solve ten times slower. A short spin is as fast on free cores, and harmless on busy ones.
#include <cstdlib>

namespace fugacity::apps {
namespace {

[[gnu::constructor(101)]] void limit_spinning() {
  if (std::getenv("OMP_WAIT_POLICY") == nullptr) setenv("GOMP_SPINCOUNT", "20000", /*replace=*/0);
}

}  // namespace
}  // namespace fugacity::apps
