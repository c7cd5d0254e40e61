// Noise that probes all of space-time, as the condensate and the pressure take it.
#pragma once

#include <string>
#include <vector>

#include "host/model/probing_scheme.hpp"
#include "host/noise/trace_plan.hpp"

namespace fugacity {

/// This bounds the memory for sources and their results, whatever the number of replicas.
inline constexpr std::int64_t kScalarSourcesPerCall = 1 << 16;

/// The plan for the settings OBSERVABLE-dilution and OBSERVABLE-noise. Throws InputError if they make no sense.
ProbingPlan probing_plan(const std::string& observable, std::string dilution, int replicas, const TraceRequest& traces);

/// Lets a plan go on from the stored replicas, if there are any, or adds the reasons why it cannot.
void continue_probing(const std::string& observable, const ProbingScheme& stored, std::size_t stored_replicas,
                      ProbingPlan& plan, std::vector<std::string>& obstacles);

std::int64_t sources_per_replica(const ProbingScheme& scheme, const Extents& extents);

/// The sources of the replica that `noise` names.
std::vector<Source> condensate_sources(const ProbingScheme& scheme, const Extents& extents, const RandomStream& noise);

}  // namespace fugacity
