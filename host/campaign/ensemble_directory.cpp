#include "host/campaign/ensemble_directory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <utility>

#include "host/io/atomic_file.hpp"
#include "host/io/natural_order.hpp"
#include "host/io/text/number_text.hpp"
#include "host/parallel/claims.hpp"
#include "host/settings/run_file.hpp"
#include "host/support/limits.hpp"

namespace fugacity {
namespace {

namespace fs = std::filesystem;

/// Defaults that depend on other settings become explicit.
Settings resolved(Settings settings) {
  settings = settings.with_explicit_action();
  settings.line_speed = settings.hmc().line_speed;
  if (settings.starts_from_file()) settings.start = fs::weakly_canonical(fs::absolute(settings.start));
  return settings;
}

/// What a directory's name needs to tell this action from that of `first`, such as "_stout1x0.125".
std::string action_against(const Settings& first, const Settings& settings) {
  const auto parts = [](const Couplings& couplings) {
    const auto& [tadpole, stout, anisotropy, renormalized] = couplings.further();
    const QuarkAnisotropy quarks = anisotropy.value_or(QuarkAnisotropy{});
    return std::array<std::string, 7>{
        fmt::format("_c1{:+.10g}", couplings.c1),
        fmt::format("_u{}", tadpole),
        stout.steps == 0 ? "_thin" : fmt::format("_stout{}x{}{}", stout.steps, stout.rho, stout.is_spatial ? "s" : ""),
        anisotropy ? fmt::format("_xi{}", quarks.bare) : "_isotropic",
        anisotropy ? fmt::format("_nu{}", quarks.speed) : "",
        anisotropy ? fmt::format("_cr{}", couplings.quark.csw) : "",
        anisotropy ? fmt::format("_ct{}", quarks.csw_time) : ""};
  };
  const auto own = parts(settings.couplings());
  const auto others = parts(first.couplings());
  std::string suffix;
  for (std::size_t i = 0; i < own.size(); ++i) suffix += own.at(i) == others.at(i) ? "" : own.at(i);
  return suffix;
}

bool holds_measurements(const EnsembleDirectory& ensemble) {
  return fs::exists(ensemble.measurements()) &&
         std::ranges::any_of(fs::directory_iterator(ensemble.measurements()),
                             [](const fs::directory_entry& entry) { return entry.path().extension() == ".h5"; });
}

bool holds_checkpoints(const EnsembleDirectory& ensemble) {
  return std::ranges::any_of(fs::directory_iterator(ensemble.path), [](const fs::directory_entry& entry) {
    return entry.path().filename().string().find(".checkpoint.") != std::string::npos;
  });
}

}  // namespace

fs::path EnsembleDirectory::checkpoint(int chain) const { return path / fmt::format("chain{}.checkpoint.h5", chain); }

fs::path EnsembleDirectory::field(int chain, int trajectory) const {
  return path / fmt::format("chain{}_{:06}.nersc", chain, trajectory);
}

fs::path EnsembleDirectory::stored_field(int chain, int trajectory) const {
  const fs::path plain = field(chain, trajectory);
  const fs::path gzipped = plain.native() + ".gz";
  return !fs::exists(plain) && fs::exists(gzipped) ? gzipped : plain;
}

std::optional<std::pair<int, int>> EnsembleDirectory::place_of(const fs::path& file) const {
  const std::string name = file.extension() == ".gz" ? file.stem() : file.filename();
  const auto number_after = [&](std::size_t start) {
    const std::string_view rest = std::string_view(name).substr(std::min(start, name.size()));
    return parse_number<int>(rest.substr(0, rest.find_first_of("_."))).value_or(-1);
  };
  const int chain = number_after(std::string_view("chain").size());
  const int trajectory = number_after(name.find('_') + 1);
  if (chain < 0 || trajectory < 0 || field(chain, trajectory).filename() != name) return std::nullopt;
  return std::pair{chain, trajectory};
}

std::optional<Settings> EnsembleDirectory::stored_settings() const {
  if (!fs::exists(path / kSettingsName)) return std::nullopt;
  Settings stored = read_run_file(path / kSettingsName).front();
  // Directories from before this setting have ordinary momenta.
  stored.line_speed = stored.line_speed.value_or(0);
  return stored;
}

Settings EnsembleDirectory::continued_settings() const {
  Settings continued = settings;
  std::optional<Settings> stored = stored_settings();
  if (!stored) return continued;
  for (const std::string& name : std::exchange(stored->pinned, {})) {
    if (stored->is_automatic(name)) continued.pinned.insert(name);
  }
  if (!continued.line_speed) continued.line_speed = stored->line_speed;
  if (continued.strange_range.empty() && continued.quark_action().dynamical_strange() > 0)
    continued.strange_range = stored->strange_range;
  return continued;
}

void EnsembleDirectory::adopt_renormalized_anisotropy() {
  const std::optional<Settings> stored = settings.anisotropy ? stored_settings() : std::nullopt;
  if (stored) settings.renormalized_anisotropy = revised_anisotropy(stored->renormalized_anisotropy, settings);
}

void EnsembleDirectory::check_against_stored(Scope scope) const {
  const std::optional<Settings> found = stored_settings();
  if (!found) {
    if (fs::is_directory(path) && holds_checkpoints(*this)) {
      throw InputError(fmt::format("{} holds checkpoints, but its {} is gone", path.string(), kSettingsName));
    }
    return;
  }
  const Settings stored = resolved(*found);
  Settings wanted = resolved(continued_settings());
  const bool is_same_ensemble =
      same_ensemble(stored.couplings(), wanted.couplings(), {Coupling::renormalized_anisotropy});
  // check_start_file judges a start file by its content, so that it may move.
  if (wanted.starts_from_file() && stored.starts_from_file()) wanted.start = stored.start;
  const Scope binding = scope == Scope::run && holds_measurements(*this) ? Scope::run : Scope::generate;
  std::string differences;
  for (const Parameter& parameter : parameters()) {
    if (!parameter.fixed || !parameter.is_taken_by(binding) || parameter.get(stored) == parameter.get(wanted)) continue;
    if (is_same_ensemble && parameter.is_coupling) continue;  // A coupling's last digits may differ.
    differences +=
        (differences.empty() ? "" : ", ") + change_text(parameter.name, parameter.get(stored).value_or("the default"),
                                                        parameter.get(wanted).value_or("the default"));
  }
  const auto tiers = [](const Settings& of) { return of.trace_plan(*of.lattice).tiers.size(); };
  if (differences.empty() && binding == Scope::run && tiers(stored) != tiers(wanted)) {
    differences = "noise-rest decides whether this dilution has one tier of noise or two";
  }
  if (!differences.empty()) {
    throw InputError(fmt::format("{} was begun with other settings: {}. Use the old ones, or another directory",
                                 path.string(), differences));
  }
}

void EnsembleDirectory::store_settings(Scope scope) const {
  Claims claims(path);
  claims.wait_for("settings");  // Shards may start at the same moment.
  check_against_stored(scope);
  Settings updated = resolved(continued_settings());
  if (const std::optional<Settings> found = stored_settings()) {
    // What the directory holds does not shrink, and `generate` leaves the measurement settings of a `run` alone.
    const Settings& stored = *found;
    if (updated.starts_from_file() && !fs::exists(updated.start)) updated.start = stored.start;
    updated.chains = std::max(updated.chains, stored.chains);
    updated.trajectories = std::max(updated.trajectories, stored.trajectories);
    if (scope == Scope::generate && stored.name) {
      for (const Parameter& parameter : parameters()) {
        if (!parameter.is_taken_by(Scope::generate)) parameter.copy(stored, updated);
      }
      scope = Scope::run;
    }
  }
  write_atomically(path / kSettingsName, as_run_file(updated, scope));
}

std::vector<EnsembleDirectory> scan_directories(const fs::path& root, const std::vector<Settings>& ensembles) {
  std::vector<EnsembleDirectory> directories;
  std::set<std::string> names;
  std::map<std::string, const Settings*> first_named;
  std::uint64_t chains = 0;
  for (const Settings& settings : ensembles) {
    const HmcSettings hmc = settings.hmc();
    chains += settings.chains;
    const double strange = hmc.quark.dynamical_strange();
    std::string name = settings.name.value_or(
        fmt::format("{}_b{}_k{}{}{}", settings.lattice->to_string(), hmc.gauge.beta, hmc.quark.kappa,
                    strange > 0 ? fmt::format("_ks{}", strange) : "", theta_suffix(hmc.quark.imaginary_mu)));
    // The first keeps the short name, so that a run file can grow without moving a directory.
    if (!settings.name) name += action_against(*first_named.try_emplace(name, &settings).first->second, settings);
    if (name.empty() || name.front() == '.' || name.find('/') != std::string::npos) {
      throw InputError(
          fmt::format("the ensemble name '{}' must not be empty, start with a dot or contain a slash", name));
    }
    if (!names.insert(name).second) {
      throw InputError(fmt::format("two ensembles would share the directory '{}'; give each its own `name`", name));
    }
    directories.push_back({root / name, settings});
    directories.back().settings.name = name;
  }
  require_at_most(chains, kMostChains, "chains in all ensembles");
  return directories;
}

void check_scan(const fs::path& root, const std::vector<EnsembleDirectory>& scan) {
  const auto is_begun = [](const fs::path& directory) {
    return fs::exists(directory / EnsembleDirectory::kSettingsName);
  };
  const auto added = std::ranges::find_if_not(scan, is_begun, &EnsembleDirectory::path);
  if (added == scan.end() || !fs::is_directory(root)) return;
  std::set<fs::path> planned;
  for (const EnsembleDirectory& ensemble : scan) planned.insert(ensemble.path.filename());
  for (const fs::path& stored : fs::directory_iterator(root)) {
    if (!is_begun(stored) || planned.contains(stored.filename())) continue;
    EnsembleDirectory{stored, added->settings}.check_against_stored(Scope::run);
    throw InputError(fmt::format("{} would repeat {} under another name", added->path.string(), stored.string()));
  }
}

std::vector<EnsembleDirectory> find_ensembles(const fs::path& root) {
  if (!fs::is_directory(root)) throw InputError(fmt::format("there is no directory {}", root.string()));
  std::vector<EnsembleDirectory> found;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(root)) {
    if (entry.path().filename() != EnsembleDirectory::kSettingsName) continue;
    found.push_back({entry.path().parent_path(), read_run_file(entry.path()).front()});
  }
  std::sort(found.begin(), found.end(),
            [](const auto& a, const auto& b) { return natural_less(a.path.string(), b.path.string()); });
  return found;
}

}  // namespace fugacity
