// The presenters of each topic, which turn structs into tables and figures. topics/ and traces/ define them.
#pragma once

#include "host/analysis/joint/analysis.hpp"
#include "host/output/page/page.hpp"
#include "host/output/presentation.hpp"
#include "host/output/scan.hpp"

namespace fugacity {

/// What `measure` prints for one configuration.
void present_measured_traces(const Measurement& measurement, JsonAndText& output);
void present_measured_lines(const Measurement& measurement, JsonAndText& output);
void present_measured_mesons(const Measurement& measurement, JsonAndText& output);
void present_measured_potential(const Measurement& measurement, JsonAndText& output);
void present_measured_flow(const Measurement& measurement, JsonAndText& output);
void present_measured_condensate(const Measurement& measurement, JsonAndText& output);
void present_measured_pressure(const Measurement& measurement, JsonAndText& output);

/// The tables and figures of one ensemble. Each gives the same tables for every ensemble, with or without rows.
void present_gauge(const EnsembleResult& result, Presentation& presentation);
void present_traces(const EnsembleResult& result, Presentation& presentation);
void present_lines(const EnsembleResult& result, Presentation& presentation);
void present_mesons(const EnsembleResult& result, Presentation& presentation);
void present_potential(const EnsembleResult& result, Presentation& presentation);
void present_flow(const EnsembleResult& result, Presentation& presentation);
void present_condensate(const EnsembleResult& result, Presentation& presentation);
void present_pressure(const EnsembleResult& result, Presentation& presentation);

/// A part of the report on a scan. The files of its figures begin with `prefix`.
void present_scanned_traces(const Scan& scan, const std::string& prefix, Page& page);
void present_scanned_lines(const Scan& scan, const std::string& prefix, Page& page);

/// What follows from several ensembles together. Each has no tables if the ensembles allow no such result.
Presentation present_imaginary_mu(const Analysis& analysis);
Presentation present_subtracted_condensate(const Analysis& analysis);
Presentation present_scale(const Analysis& analysis);
Presentation present_agreement(const Analysis& analysis);
Presentation present_thermodynamics(const Analysis& analysis);

/// The equation of state at μ = 0 for a terminal, with its warnings. It is empty, or begins with an empty line.
std::string thermodynamics_text(const Analysis& analysis);
/// A paragraph for each kind of diagnostic.
std::string notes_text(const Diagnostics& notes);

/// The ensemble's results beside the paper's, with their pulls: a row for each entry of compare_with_paper.
Records paper_rows(const EnsembleResult& ensemble);

/// Adds what each observable shows of one measured configuration.
void present(const Measurement& measurement, JsonAndText& output);

/// The tables and figures of all topics for one ensemble. They refer to `result`, which must outlive them.
Presentation present(const EnsembleResult& result);

/// All that can be shown of an analysis. It refers to the analysis, which must outlive it.
struct Presentations {
  std::vector<Presentation> each;  ///< In the order of the ensembles.
  std::vector<Presentation> joint;

  explicit Presentations(const Analysis& analysis);
};

/// The time that the ensemble's errors have taken, and that its targets would take. It is empty, or begins a new line.
std::string waiting_text(const EnsembleResult& result);

}  // namespace fugacity
