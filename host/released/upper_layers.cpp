// Released functions of host/analysis and host/campaign that fugacity itself no longer calls.
#include "host/analysis/ensembles/slow_modes.hpp"
#include "host/analysis/screening/line_windows.hpp"
#include "host/analysis/screening/screening_fits.hpp"
#include "host/campaign/file_survey.hpp"

namespace fugacity {

SlowModes slow_modes(const Ensemble& ensemble, const TrajectoryHistories& histories) {
  return slow_modes(ensemble, histories, {});
}

std::optional<HeavyQuarks> heavy_quarks(const Ensemble& ensemble, const Sampling& sampling,
                                        std::optional<double> t_over_tpc, const ScreeningRanges& ranges) {
  return heavy_quarks(ensemble, sampling, t_over_tpc, ranges, {});
}

std::vector<ScreeningFit> screening_fits(const BinnedSamples& data, const Extents& extents, int channel,
                                         std::span<const FreeEnergyPoint> points, const ScreeningRanges& ranges) {
  return screening_fits(data, LineWindow(extents), extents, channel, points, ranges);
}

std::vector<FieldTask> tasks_for_files(std::span<const std::filesystem::path> inputs, const Settings& settings,
                                       const std::filesystem::path& output, Shard shard) {
  FileSurvey survey = survey_files(inputs, settings, output, shard, {});
  apply_survey(survey);
  return std::move(survey.tasks);
}

}  // namespace fugacity
