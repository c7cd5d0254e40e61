#include "host/campaign/field_doubts.hpp"

#include <algorithm>
#include <cmath>

#include "host/io/text/number_text.hpp"
#include "host/model/tolerances.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

namespace fs = std::filesystem;

void compare_statements(const WriterClaims& claims, const Couplings& used, Diagnostics& doubts) {
  // A coupling of 0 is one that the measurement does not use. A file may state it in the form of one of `others`.
  const auto compare = [&](const std::string& kind, CheckedCode<2> code, double value,
                           std::vector<double> others = {}) {
    const auto [first, last] = claims.stated.equal_range(kind);
    others.push_back(value);
    const auto agrees = [&](const auto& statement) {
      // Files may print more digits than a user types.
      constexpr double kTyped = 5e-6;
      return std::ranges::any_of(others, [&](double form) {
        return may_be_printed_as(form, statement.second) ||
               std::abs(parse_number<double>(statement.second).value_or(0) / form - 1) < kTyped;
      });
    };
    if (value == 0 || first == last || std::any_of(first, last, agrees)) return;
    doubts.add({code, first->second, value});
  };
  const GaugeAction gauge = used.gauge_action();
  // Other programs take the tadpole factor into β, or state the whole coefficient of the plaquette.
  const double per_u4 = gauge.beta / std::pow(gauge.tadpole, 4);
  compare("beta", Code::stated_beta, gauge.beta, {per_u4, gauge.tadpole == 1 ? per_u4 : per_u4 * gauge.c0()});
  compare("kappa", Code::stated_kappa, used.quark.kappa);
  compare("csw", Code::stated_csw, used.quark.kappa > 0 ? used.quark.csw : 0, {used.quark.electric_clover()});
  const double bare = gauge.anisotropy.value_or(0);
  compare("anisotropy", Code::other_anisotropy, bare, {used.renormalized_anisotropy.value_or(bare)});
  for (const auto& [kind, number] : claims.stated) {
    const double value = parse_number<double>(number).value_or(0);
    if (kind == "action_tol") doubts.add(kActionLimit.doubt(value));
    if (kind == "twisted_mass" && used.quark.kappa > 0) doubts.add({Code::twisted_mass, number});
    if (kind == "anisotropy" && value != 1 && !gauge.anisotropy) doubts.add({Code::stated_anisotropy, number});
  }
}

/// Whether two means of so many plaquettes each lie further apart than chance and a temperature can take them.
bool are_far_apart(double one, double other, double plaquettes) {
  constexpr double kFromTemperature = 0.01;
  // The variance of Re tr / 3 under the Haar measure. Ordered fields have less.
  constexpr double kRandomVariance = 1.0 / 18;
  constexpr double kDeviations = 6;
  return std::abs(one - other) > kFromTemperature + kDeviations * std::sqrt(2 * kRandomVariance / plaquettes);
}

/// Whether the plaquettes are too much alike for this ξ_0. At weak coupling 1 - plaquette is about ξ_0² times larger in
/// space than in time. A mild anisotropy is not judged, and neither is a strong coupling, where both tend to 1.
bool lacks_anisotropy(double spatial, double temporal, double anisotropy) {
  constexpr double kMild = 1.5;
  constexpr double kStrongCoupling = 0.3;
  constexpr double kAlike = 1.15;
  return anisotropy >= kMild && spatial > kStrongCoupling && 1 - spatial < kAlike * (1 - temporal);
}

void compare_plaquettes(std::span<const SlicePlaquettes> slices, const Couplings& used, Diagnostics& doubts) {
  const Extents& extents = used.extents;
  const auto median = [&](double SlicePlaquettes::*kind) {
    std::vector<double> values = transformed(slices, kind);
    std::ranges::sort(values);
    return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
  };
  const double spatial = median(&SlicePlaquettes::spatial);
  const double temporal = median(&SlicePlaquettes::temporal);
  const double per_slice = 3.0 * extents.spatial_volume();
  if (const std::optional<double> anisotropy = used.gauge_action().anisotropy) {
    if (lacks_anisotropy(spatial, temporal, *anisotropy))
      doubts.add({Code::missing_anisotropy, spatial, temporal, *anisotropy});
  } else if (are_far_apart(spatial, temporal, per_slice * extents[kTime] / 2)) {
    // A median is as good as the mean of half as many slices, or better.
    doubts.add({Code::anisotropy, spatial, temporal});
  }
  for (std::size_t t = 0; t < slices.size(); ++t) {
    if (!are_far_apart(slices[t].spatial, spatial, per_slice) &&
        !are_far_apart(slices[t].temporal, temporal, per_slice))
      continue;
    return doubts.add({Code::boundary, t});
  }
}

/// openQCD's RUN.ms1.dat and RUN.rwms.dat, and tables that say what they are.
bool is_named_as_weights(const std::string& name) {
  return std::ranges::any_of(std::array{".ms1.", ".rwms", "reweight"},
                             [&](const char* part) { return name.find(part) != std::string::npos; });
}

}  // namespace

Diagnostics doubts_about_file(const GaugeFile& file, const Couplings& used) {
  Diagnostics doubts;
  if (!file.slices.empty()) compare_plaquettes(file.slices, used, doubts);
  compare_statements(file.claims, used, doubts);
  return doubts;
}

void WeightFiles::add_doubt(const fs::path& field, Diagnostics& doubts) {
  const fs::path home = fs::weakly_canonical(fs::absolute(field).parent_path());
  for (const fs::path& directory : {home, home / "dat", home.parent_path(), home.parent_path() / "dat"}) {
    const auto [known, is_new] = by_directory_.try_emplace(directory);
    std::error_code absent;
    for (const fs::path& file : is_new ? fs::directory_iterator(directory, absent) : fs::directory_iterator()) {
      if (is_named_as_weights(file.filename()) && fs::is_regular_file(file, absent)) known->second.push_back(file);
    }
    if (is_new) std::ranges::sort(known->second);
    for (const fs::path& file : known->second) {
      const std::string name = file.filename();
      if (directory != home && !field.filename().native().starts_with(name.substr(0, name.find('.')) + 'n')) continue;
      return doubts.add({Code::reweighting, name});
    }
  }
}

}  // namespace fugacity
