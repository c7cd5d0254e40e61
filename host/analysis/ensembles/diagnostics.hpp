// Notes on measurements that may not be what the user thinks they are.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/analysis/ensembles/histories.hpp"

namespace fugacity {

/// Names gaps in the chains, mixed measurement settings, drift, and chains that disagree.
/// `skip` configurations have already been cut from each chain.
Diagnostics diagnose(const Ensemble& ensemble, std::span<const History> histories, int skip);

/// Names a chain that spends a good part of its time clearly outside the centre sector that its sea quarks favour.
Remark doubt_about_sector(const Ensemble& ensemble);

/// Names the other ensembles that have the same lattice and K, and no other β: they may be meant as one.
Diagnostics name_near_twins(const Ensemble& ensemble, std::span<const Ensemble> all);

}  // namespace fugacity
