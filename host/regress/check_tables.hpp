// The results of regression checks for people, and for continuous integration.
#pragma once

#include <span>
#include <string>

#include "host/regress/recompute.hpp"

namespace fugacity {

std::string deviation_table(const CheckResult& result);

/// One test case per reference and device.
std::string junit_xml(std::span<const CheckResult> results);

}  // namespace fugacity
