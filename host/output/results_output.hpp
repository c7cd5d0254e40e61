// The results of an analysis as JSON and as text.
#pragma once

#include "host/output/presenters.hpp"
#include "host/settings/option.hpp"

namespace fugacity {

struct Verbosity {
  bool is_full = false;       ///< The text has all tables before the Summary.
  bool with_samples = false;  ///< The JSON has the Samples, which the analysis must have kept.
};

JsonAndText analysis_output(const Analysis& analysis, Verbosity verbosity = {});

/// Adds the tables of one presentation to the JSON and to the text, with their doubts.
void add_tables(const Presentation& presentation, Json& json, std::string& text);

/// Adds the table of the peaks of the Polyakov loop's susceptibility.
void add_transitions(const Analysis& analysis, Json& json, std::string& text);

inline Options options_of(Verbosity& verbosity) {
  return {
      option_for("full", "Print all results before the table", verbosity.is_full),
      option_for("samples", "With --json, add histories, jackknife samples and covariances", verbosity.with_samples)};
}

}  // namespace fugacity
