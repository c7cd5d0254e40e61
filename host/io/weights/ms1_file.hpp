// The data file of openQCD's program ms1, which holds stochastic estimates of reweighting factors.
#pragma once

#include <filesystem>

#include "host/io/weights/reweighting_factors.hpp"

namespace fugacity {

/// Whether the file begins with a small count, as an ms1.dat does and no text.
bool begins_like_ms1(const std::filesystem::path& file);

/// The product of all factors for each configuration. Throws InputError unless exactly one layout fits the whole file.
ChainFactors read_ms1(const std::filesystem::path& file);

}  // namespace fugacity
