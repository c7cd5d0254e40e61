// What the stored groups of the condensate and of the pressure have in common.
#pragma once

#include <cstdint>
#include <tuple>

#include "host/io/hdf5/checked_values.hpp"
#include "host/model/probing_scheme.hpp"
#include "host/model/tolerances.hpp"
#include "host/noise/dilution.hpp"

namespace fugacity {

/// Adds the attributes dilution, tolerance and replicas.
inline void encode_probing(const ProbingScheme& scheme, std::int64_t replicas, hdf5::Group& group) {
  group.attributes["dilution"] = scheme.name();
  group.attributes["tolerance"] = scheme.tolerance;
  group.attributes["replicas"] = replicas;
}

/// Reads what encode_probing writes. Throws InputError for values that cannot be right.
inline ProbingPlan decode_probing(const hdf5::Group& group) {
  const std::optional<int> pieces = probing_pieces(group.attribute<std::string>("dilution"));
  if (!pieces) group.reject("dilution", "is unknown");
  return {{pieces.value_or(1), finite_attribute(group, "tolerance")}, bounded_attribute(group, "replicas", 1)};
}

/// Of two measurements on one field, the one with the greater merit is kept.
inline auto probing_merit(const ProbingScheme& scheme, std::size_t replicas, bool has_boxes = false) {
  return std::tuple(replicas > 0, scheme.tolerance <= kSolverLimit.loosest, scheme.has_derivatives, has_boxes,
                    scheme.is_exact(), scheme.pieces * replicas);
}

}  // namespace fugacity
