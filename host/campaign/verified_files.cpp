#include "host/campaign/verified_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <numeric>
#include <set>

#include "cuda/api/memory_needs.hpp"
#include "cuda/api/setting_names.hpp"
#include "host/campaign/field_doubts.hpp"
#include "host/io/text/field_name.hpp"
#include "host/parallel/progress.hpp"
#include "host/parallel/ranks.hpp"
#include "host/settings/input_action.hpp"

namespace fugacity {

namespace {

namespace fs = std::filesystem;

/// The file's own place. A link to a file of the same name is another spelling of that, and has its place too.
std::vector<FieldPlace> locate_file(const fs::path& file, const WriterClaims& claims) {
  const auto stamp = std::chrono::file_clock::to_sys(fs::last_write_time(file)).time_since_epoch();
  std::vector<FieldPlace> places{{fs::canonical(fs::absolute(file).parent_path()), uncompressed_name(file), true,
                                  claims.trajectory, claims.couplings, std::chrono::nanoseconds(stamp).count()}};
  const fs::path target = fs::canonical(file);
  if (target.filename() == file.filename() && target.parent_path() != places.front().directory)
    places.emplace_back(FieldPlace(places.front())).directory = target.parent_path();
  return places;
}

class FileVerifier {
 public:
  FileVerifier(const Settings& settings, const SurveyOptions& options, std::span<const StoredResult> results)
      : settings_(settings), options_(options) {
    for (const StoredResult& result : results) measured_.insert(result.measurement.field_checksum);
    if (options.openqcd_input) input_action_.emplace(*options.openqcd_input, settings, options.c1);
  }

  VerifiedFiles read(std::span<const fs::path> files) && {
    constexpr std::size_t kWorthProgress = 100;
    // Our own fields may follow, and bring the couplings that their copies lack.
    const bool may_be_own =
        std::ranges::any_of(files, [](const fs::path& file) { return uncompressed_name(file).ends_with(".nersc"); });
    Progress progress("verify", static_cast<double>(files.size()));
    FindingTally phases;
    std::deque<std::size_t> items(files.size());
    std::iota(items.begin(), items.end(), 0);
    ReadAhead reading(std::move(items), [&](std::size_t item) {
      GaugeFile file = read_gauge_file(files[item], settings_.lattice);
      if (file.position || options_.ignores_header_numbers) file.claims.trajectory.reset();
      if (input_action_) input_action_->state_in(file, files[item]);
      return std::make_shared<const GaugeFile>(std::move(file));
    });
    for (const fs::path& name : files) {
      const ReadAhead::File verified = reading.take(found_.fields.size(), readers_ahead());
      const GaugeFile& file = *verified;
      found_.kept.push_back(keeps(file) ? verified : nullptr);
      if (!file.removed_phases.empty()) phases.add(fmt::format("{} in {}", file.removed_phases, name.string()));
      Measurement& field = found_.fields.emplace_back(describe_field(name, file));
      field.places = locate_file(name, file.claims);
      if (file.position && file.is_double_precision)
        found_.precise[{field.places[0].directory, field.places[0].name}] = found_.fields.size() - 1;
      take_further_couplings(file, field);
      field.quark.kappa = settings_.kappa.value_or(field.sea.value_or(QuarkAction{}).kappa);
      field.quark.imaginary_mu = settings_.imaginary_mu.empty() ? file.imaginary_mu : settings_.imaginary_mu.front();
      field.quark.kappa_strange = settings_.kappa_strange.value_or(file.kappa_strange);
      field.quark.is_strange_quenched =
          settings_.quenched_strange || (field.sea && file.kappa_strange == 0 && field.quark.kappa_strange > 0);
      if (!field.position) field.chain_name = chosen_chain(options_);
      if (!field.beta) field.beta = settings_.beta;
      note_doubts(file, field);
      // Bad settings are refused before all files are read.
      if (found_.fields.size() == 1 && (field.sea || settings_.kappa || !may_be_own))
        make_task(field, settings_, {}, nullptr);
      if (files.size() >= kWorthProgress) progress.advance(1);
    }
    phases.report(Code::removed_phases, found_.notes);
    report_doubts();
    return std::move(found_);
  }

 private:
  /// Takes what the user says of the gluons, the stout links and the anisotropy. Our own fields know their gluons.
  void take_further_couplings(const GaugeFile& file, Measurement& field) const {
    const std::optional<double> c1 = options_.c1 ? options_.c1 : settings_.stated_c1();
    if (c1 && file.c1 && !same_coupling(*c1, *file.c1)) {
      throw InputError(fmt::format("{} means c1 = {:.6g}, but {} was generated with c1 = {:.6g}",
                                   setting_name(settings_.c1 ? "c1" : "gauge-action"), *c1, field.field_file,
                                   *file.c1));
    }
    if (settings_.tadpole && file.c1 && !same_coupling(*settings_.tadpole, field.tadpole)) {
      throw InputError(fmt::format("{} is {}, but {} was generated with {}", setting_name("tadpole"),
                                   *settings_.tadpole, field.field_file, field.tadpole));
    }
    if (!field.c1) field.c1 = c1;
    Settings complete = with_further_couplings_of(field, settings_);
    const FurtherCouplings further = complete.further_couplings();
    // Only what the user has typed is questioned.
    complete.kappa = settings_.kappa;
    if (found_.fields.size() == 1) warn(doubts_about_action(complete));
    field.quark = further.applied_to(field.quark);
    field.tadpole = further.tadpole;
    field.renormalized_anisotropy = further.renormalized_anisotropy;
  }

  void note_doubts(const GaugeFile& file, Measurement& field) {
    Couplings used = field.couplings();
    const double by_default = used.beta > kIwasakiOneLoop ? mean_field_csw(used.beta.value_or(0)) : 0;
    used.quark.csw = settings_.csw_space.value_or(settings_.csw.value_or(by_default));
    field.field_doubts = doubts_about_file(file, used);
    if (!field.position) weight_files_.add_doubt(field.field_file, field.field_doubts);
    if (input_action_ && !field.position) field.field_doubts.add(input_action_->reweighting_needs());
    if (file.beta && settings_.beta && !same_coupling(*file.beta, *settings_.beta))
      warn({Code::own_beta, *settings_.beta, *file.beta});
  }

  /// Notes the doubts about the files. Doubts about observables follow from the measurement, and are told when it is
  /// done.
  void report_doubts() {
    std::map<Code, std::pair<Diagnostic, FindingTally>> by_code;
    for (const Measurement& field : found_.fields) {
      for (const Diagnostic& doubt : field.field_doubts.all())
        by_code.try_emplace(doubt.code, doubt, FindingTally{}).first->second.second.add(field.field_file);
    }
    for (const auto& [code, cases] : by_code)
      found_.notes.add(cases.first.at(fmt::format("{} field(s) ({})", cases.second.count, cases.second.examples())));
  }

  [[nodiscard]] std::size_t readers_ahead() const {
    if (found_.fields.empty()) return 0;
    return std::min<std::size_t>(readers_that_fit(found_.fields.back().extents, host_bytes_), options_.readers - 1);
  }

  /// Whether to keep the field in memory for its task. A field with a result is probably finished. Other processes may
  /// be keeping fields too, so it also stops when half of the free memory has gone.
  bool keeps(const GaugeFile& file) {
    if (!options_.keeps_fields || measured_.contains(file.checksum)) return false;
    kept_bytes_ += static_cast<double>(std::span(file.field.links).size_bytes());
    return kept_bytes_ < kShareForFiles * host_bytes_ / ranks::node_count() && free_memory(Device{}) > host_bytes_ / 2;
  }

  const Settings& settings_;
  const SurveyOptions& options_;
  std::optional<InputAction> input_action_;
  VerifiedFiles found_;
  std::set<std::uint64_t> measured_;  ///< The checksums of the fields that have a result.
  double kept_bytes_ = 0;
  double host_bytes_ = free_memory(Device{});
  WeightFiles weight_files_;
};

}  // namespace

VerifiedFiles verify_files(std::span<const fs::path> files, const Settings& settings, const SurveyOptions& options,
                           std::span<const StoredResult> results) {
  return FileVerifier(settings, options, results).read(files);
}

}  // namespace fugacity
