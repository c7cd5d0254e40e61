// Our actions in the terms of QCDml 2.0.
#pragma once

#include <string>

#include "host/model/couplings.hpp"

namespace fugacity {

/// The element <action>. Each term names `glossary`, and has its formula as an annotation, since the schema leaves
/// conventions open. Throws InputError for an action that the schema has no element for.
std::string qcdml_action(const Couplings& couplings, const std::string& glossary);

}  // namespace fugacity
