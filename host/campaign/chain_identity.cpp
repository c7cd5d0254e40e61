#include "host/campaign/chain_identity.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "host/campaign/generation.hpp"
#include "host/hmc/checkpoint.hpp"
#include "host/io/gauge/gauge_file.hpp"
#include "host/io/hash.hpp"
#include "host/settings/run_file.hpp"

namespace fugacity {

// The hashed text is frozen, since stored chains and their random numbers depend on it.
std::uint64_t chain_id(const Settings& settings, int chain, std::uint64_t start_checksum) {
  const Settings s = settings.with_explicit_action();
  const HmcSettings hmc = s.hmc();
  std::string additions;
  for (const char* const name : kAutomaticSettings) {
    if (s.is_automatic(name)) additions += fmt::format(" auto {}", name);
  }
  if (hmc.line_speed > 0) additions += fmt::format(" line-speed {:.12g}", hmc.line_speed);
  if (hmc.quark.imaginary_mu != 0) additions += fmt::format(" imaginary-mu {:.12g}", hmc.quark.imaginary_mu);
  if (hmc.quark.dynamical_strange() > 0) additions += fmt::format(" kappa-strange {:.12g}", hmc.quark.kappa_strange);
  if (!hmc.time_scales.empty()) additions += fmt::format(" time-scales {}", fmt::join(hmc.time_scales, ","));
  if (hmc.heat_bath)
    additions += fmt::format(" heat-bath {} {}", hmc.heat_bath->sweeps, hmc.heat_bath->overrelaxations);
  if (s.c1) additions += fmt::format(" c1 {:.12g}", *s.c1);
  FurtherCouplings further = s.further_couplings();
  further.renormalized_anisotropy.reset();
  for (const auto& [name, value] : further.entries()) additions += fmt::format(" {} {:.12g}", name, value);
  return stable_hash(fmt::format(
      "{} {:.12g} {} {:.12g} {:.12g} | {} {} {} {} {} | {:.12g} {} {:.12g} {} {} {} {:.12g} {:.12g} {:.12g}{}",
      s.lattice->to_string(), hmc.gauge.beta, s.gauge_action, hmc.quark.kappa, hmc.quark.csw, s.seed, chain,
      s.starts_from_file() ? "file" : s.start, start_checksum, s.thermalize, s.length, s.steps.value_or(0),
      s.acceptance, s.integrator, s.gauge_integrator, s.gauge_steps, fmt::join(s.hasenbusch, ","), s.force_tol,
      s.action_tol, additions));
}

void check_start_file(const EnsembleDirectory& ensemble) {
  namespace fs = std::filesystem;
  const Settings settings = ensemble.continued_settings();
  if (!settings.starts_from_file()) return;
  const fs::path stored_file = ensemble.path / EnsembleDirectory::kSettingsName;
  const Settings stored = fs::exists(stored_file) ? read_run_file(stored_file).front() : settings;
  std::vector<int> begun;
  bool is_needed = false;
  for (int chain = std::max(settings.chains, stored.chains) - 1; chain >= 0; --chain) {
    if (has_checkpoint(ensemble.checkpoint(chain))) {
      begun.push_back(chain);
    } else if (chain < settings.chains) {
      is_needed = true;
    }
  }
  if (!is_needed && !fs::exists(settings.start)) {
    warn({Code::missing_start, settings.start});
    return;
  }

  // A chain's id vouches for its start. Before the first checkpoint, another shard may be at work with the stored file.
  const auto checksum_of = [&](const fs::path& file) { return read_gauge_file(file, settings.lattice).checksum; };
  const std::uint64_t checksum = checksum_of(settings.start);
  const auto has_that_start = [&](int chain) {
    return stored_chain(ensemble, chain).id == chain_id(settings, chain, checksum);
  };
  const bool is_same = !begun.empty() ? std::ranges::all_of(begun, has_that_start)
                                      : !fs::exists(stored.start) || fs::equivalent(stored.start, settings.start) ||
                                            checksum_of(stored.start) == checksum;
  if (!is_same) {
    throw InputError(
        fmt::format("{} was begun with other settings: start was the field then in {}, and {} holds "
                    "another. Use the old one, or another directory",
                    ensemble.path.string(), stored.start, settings.start));
  }
}

void check_stored_chain(const EnsembleDirectory& ensemble, int chain, const ChainState& state) {
  const Settings settings = ensemble.continued_settings();
  // Checkpoints of version 0.2 and before do not name their start file. check_start_file reads it.
  if (settings.starts_from_file() && state.origin.checksum == 0) return;
  const auto has_made_it = [&](const Settings& own) { return chain_id(own, chain, state.origin.checksum) == state.id; };
  // The stored couplings may differ in their last digits.
  if (has_made_it(settings) || has_made_it(ensemble.stored_settings().value_or(settings))) return;
  throw InputError(fmt::format(
      "{} belongs to another chain than the settings describe: it was copied here, or {} was edited. Put back what was "
      "there, or use another directory",
      ensemble.checkpoint(chain).string(), EnsembleDirectory::kSettingsName));
}

void check_chains(const EnsembleDirectory& ensemble, std::span<const int> chains) {
  namespace fs = std::filesystem;
  const Settings settings = ensemble.continued_settings();
  std::optional<std::uint64_t> start;
  if (!settings.starts_from_file()) start = 0;
  std::map<int, ChainPosition> reached;
  for (const int chain : chains) {
    const ChainState state = stored_chain(ensemble, chain);
    if (state.history.empty() && !start) start = read_gauge_file(settings.start, settings.lattice).checksum;
    reached[chain] = {state.history.empty() ? chain_id(settings, chain, start.value_or(0)) : state.id,
                      std::ssize(state.history) - settings.thermalize};
  }
  std::error_code absent;
  for (const fs::path& file : fs::directory_iterator(ensemble.path, absent)) {
    const auto [chain, trajectory] = ensemble.place_of(file).value_or(std::pair{-1, 0});
    if (!reached.contains(chain) || trajectory <= reached[chain].trajectory) continue;
    std::optional<ChainPosition> position;
    try {
      position = read_gauge_header(file).position;
    } catch (const InputError&) {
      continue;  // A damaged file is set aside when its turn comes.
    }
    if (position != ChainPosition{reached[chain].chain_id, trajectory}) {
      throw InputError(
          fmt::format("{} is not a field of the chain that these settings make, and would be overwritten or "
                      "mixed with them. Move it away, or use another directory",
                      file.string()));
    }
  }
}

}  // namespace fugacity
