#include "host/analysis/error_targets.hpp"

#include <fmt/format.h>

#include <cmath>
#include <sstream>

#include "cuda/api/setting_names.hpp"
#include "host/io/text/number_text.hpp"
#include "host/io/text/text_file.hpp"
#include "host/support/limits.hpp"

namespace fugacity {
namespace {

constexpr int kLargestGrowth = 4;
constexpr double kLeastGrowth = 1.25;
/// How far a stage aims beyond its target, in standard deviations of the squared error.
constexpr double kStageMargin = 1.5;

ErrorTarget parse_error_target(const std::string& item, int order) {
  const std::size_t sign = item.find('=');
  const auto error = sign == std::string::npos ? std::nullopt : parse_number<double>(trimmed(item.substr(sign + 1)));
  if (!error || !(*error > 0) || !std::isfinite(*error)) {
    throw InputError(fmt::format("{} takes names with absolute errors above 0, such as c2=0.005,c4=0.02, but has '{}'",
                                 setting_name("target-error"), item));
  }
  const std::string name = lower_case(trimmed(item.substr(0, sign)));
  std::vector<std::string> names;
  std::vector<Coefficient> all = taylor_coefficients({}, kMaxSeriesOrder);
  std::ranges::move(density_coefficients({}, kMaxSeriesOrder), std::back_inserter(all));
  for (const Coefficient& coefficient : all) {
    names.push_back(coefficient.name);
    if (coefficient.name != name) continue;
    if (coefficient.order <= order) return {name, *error};
    throw InputError(fmt::format("{} names {}, which needs {} {} and as many noise replicas",
                                 setting_name("target-error"), name, setting_name("order"), coefficient.order));
  }
  throw InputError(fmt::format("{} knows coefficients such as c2, c4_isospin or chi_u1d1, but not '{}'{}",
                               setting_name("target-error"), name, suggestion(name, names)));
}

bool was_cut_short(Stages stages) {
  std::int64_t length = std::max(1, stages.first);
  while (length < stages.current) length *= kLargestGrowth;
  return length == stages.current;
}

}  // namespace

std::vector<ErrorTarget> parse_error_targets(const std::string& text, int order) {
  std::vector<ErrorTarget> targets;
  std::istringstream list(text + ",");
  for (std::string item; std::getline(list, item, ',');) {
    const ErrorTarget target = parse_error_target(item, order);
    if (std::ranges::count(targets, target.name, &ErrorTarget::name) > 0) {
      throw InputError(fmt::format("{} names {} twice", setting_name("target-error"), target.name));
    }
    targets.push_back(target);
  }
  return targets;
}

bool applies_at(double imaginary_mu, const ErrorTarget& target) {
  return std::ranges::count(coefficients_at(imaginary_mu, {}, kMaxSeriesOrder), target.name, &Coefficient::name) > 0;
}

void require_target_for(const QuarkAction& quark, const ErrorTarget& target) {
  if (quark.dynamical_strange() > 0 && target.name.starts_with("chi_"))
    throw InputError(
        fmt::format("with a strange quark, {} takes c2 to c8, but not {}", setting_name("target-error"), target.name));
}

double seconds_spent(const EnsembleResult& result) {
  return result.measuring_seconds + result.generating_seconds.value_or(0);
}

std::optional<double> length_factor(const EnsembleResult& result, const ErrorTarget& target) {
  const Estimate estimate = coefficient_of(result, target.name);
  if (!estimate.error) return std::nullopt;
  // Longer chains get larger windows, so those errors fall more slowly.
  const auto& windows = result.windows.coefficients;
  const double factor = windows.contains(target.name)
                            ? windows.at(target.name).lengthening_for(target.error / *estimate.error)
                            : std::pow(*estimate.error / target.error, 2);
  return std::max<double>(factor, estimate.shortfall);
}

std::optional<int> next_stage(const EnsembleResult& result, std::span<const ErrorTarget> targets, Stages stages) {
  return next_stage(result, targets, stages, [&](const ErrorTarget& target) { return length_factor(result, target); });
}

std::optional<int> next_stage(const EnsembleResult& result, std::span<const ErrorTarget> targets, Stages stages,
                              const LengthFactor& factor_for) {
  const double margin = 1 + kStageMargin * std::sqrt(2.0 / std::max(1, result.bins - 1));
  double factor = 0;
  for (const ErrorTarget& target : targets) {
    const double own = factor_for(target).value_or(kLargestGrowth);
    if (own * stages.current > kMostTrajectories || own * result.configurations > kMostConfigurations) {
      throw InputError(fmt::format("{} {}={} would take {:.2g} configurations, which is beyond the limits",
                                   setting_name("target-error"), target.name, target.error,
                                   own * result.configurations));
    }
    factor = std::max(factor, own);
  }
  if (factor * (was_cut_short(stages) ? margin : 1) <= 1) return std::nullopt;
  const double wanted = std::max(kLeastGrowth, factor * margin) * stages.current;
  const double length =
      std::min(std::ceil(wanted / stages.spacing) * stages.spacing, 1.0 * kLargestGrowth * stages.current);
  return static_cast<int>(std::min<double>(length, kMostTrajectories));
}

}  // namespace fugacity
