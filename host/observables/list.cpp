// All observables.
#include <tuple>

#include "host/observables/condensate/condensate.hpp"
#include "host/observables/flow/flow.hpp"
#include "host/observables/lines/lines.hpp"
#include "host/observables/mesons/mesons.hpp"
#include "host/observables/potential/potential.hpp"
#include "host/observables/pressure/pressure.hpp"
#include "host/observables/traces/traces.hpp"

namespace fugacity {

std::vector<const Observable*>& observables() {
  static const std::tuple<TraceObservable, LineObservable, MesonObservable, PotentialObservable, FlowObservable,
                          CondensateObservable, PressureObservable>
      each;
  static auto list = std::apply([](const auto&... one) { return std::vector<const Observable*>{&one...}; }, each);
  return list;
}

}  // namespace fugacity
