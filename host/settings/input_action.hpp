// The action that `measure` takes from the input file of the openQCD run that made the fields.
#pragma once

#include <filesystem>

#include "host/io/gauge/gauge_file.hpp"
#include "host/io/openqcd/run_action.hpp"
#include "host/settings/settings.hpp"

namespace fugacity {

class InputAction {
 public:
  /// Throws InputError for an action that we lack, and if a setting or `c1` contradicts the file. Valence quarks on
  /// quenched fields do not, and neither does a quenched strange quark on fields with two flavours.
  InputAction(const std::filesystem::path& input_file, const Settings& settings, std::optional<double> c1);

  /// Makes the field state the couplings, as our own headers do. Throws InputError if it states others.
  void state_in(GaugeFile& field, const std::filesystem::path& name) const;
  /// Says which reweighting factors the fields need.
  [[nodiscard]] Diagnostics reweighting_needs() const;

 private:
  std::filesystem::path input_file_;
  OpenQcdAction action_;
};

}  // namespace fugacity
