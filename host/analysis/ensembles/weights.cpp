#include "host/analysis/ensembles/weights.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <map>
#include <numeric>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuda/api/errors.hpp"
#include "cuda/api/setting_names.hpp"
#include "host/chains/same_links.hpp"
#include "host/io/text/field_name.hpp"
#include "host/io/text/number_text.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

using FactorKind = ChainFactors::Kind;

/// A field's path, split at the last number in its name: "cnfg/runr1n" and 12 for cnfg/runr1n12.lime.
struct CountedPath {
  std::filesystem::path stem;
  std::optional<std::int64_t> counter;

  explicit CountedPath(const std::filesystem::path& file) {
    constexpr std::string_view kDigits = "0123456789";
    const std::string name = uncompressed_name(file);
    const std::size_t end = name.find_last_of(kDigits) + 1;
    const std::size_t begin = end == 0 ? name.size() : name.find_last_not_of(kDigits, end - 1) + 1;
    stem = file.parent_path() / name.substr(0, begin);
    if (end > 0) counter = parse_number<std::int64_t>(name.substr(begin, end - begin));
  }
  /// Whether the name is openQCD's RUNnN.
  [[nodiscard]] bool is_openqcd() const { return counter && stem.native().ends_with('n'); }
  /// The stem without what leads to the counter: "cnfg/runr1", or "fields/chain0" for fields/chain0_000010.nersc.
  [[nodiscard]] std::filesystem::path run() const {
    const std::string& text = stem.native();
    return text.substr(0, is_openqcd() ? text.size() - 1 : text.find_last_not_of("._-") + 1);
  }
};

/// Whether `name` is the whole of the path, or its last parts.
bool ends_with_parts(const std::filesystem::path& path, const std::string& name) {
  return path.native() == name || path.native().ends_with('/' + name);
}

/// The chains of all ensembles, and the factors that belong to each.
class FactorsByChain {
 public:
  FactorsByChain(std::span<const Ensemble> ensembles, std::span<const ChainFactors> all) {
    for (const Ensemble& ensemble : ensembles) {
      for (const ChainPlace& place : ensemble.places)
        chains_.try_emplace(place.chain, Chain{place.chain, CountedPath(place.file)});
    }
    for (const ChainFactors& factors : all) attach(factors);
    for (const auto& [name, chain] : chains_) {
      if (!chain.factors.empty()) continue;
      throw InputError(fmt::format(
          "{0} gives no factors for the chain {1}{2}; name their file as {1}=FILE, or say {1}=none if it needs none",
          setting_name("weights"), short_name(chain),
          strays_.empty() ? "" : fmt::format(", and no chain is called {}", fmt::join(strays_, " or "))));
    }
    if (!strays_.empty()) warn(Remark(Code::stray_weights, fmt::format("{}", fmt::join(strays_, ", "))));
  }

  [[nodiscard]] std::span<const ChainFactors* const> of(const std::string& chain) const {
    return chains_.at(chain).factors;
  }

 private:
  struct Chain {
    std::string name;
    CountedPath first;
    std::vector<const ChainFactors*> factors{};

    /// Our own chains have the name "chain ID", and the files chain0_*, chain1_* and so on.
    [[nodiscard]] bool is_called(std::string given) const {
      if (ends_with_parts(name, given) || name == "chain " + given) return true;
      given.erase(given.find_last_not_of("*/") + 1);
      return ends_with_parts(first.run(), given) || ends_with_parts(first.stem, given) ||
             ends_with_parts(first.stem.parent_path(), given) || first.run().filename() == "chain" + given;
    }
  };

  [[nodiscard]] std::vector<std::string> called(const std::string& given) const {
    std::vector<std::string> found;
    for (const auto& [name, chain] : chains_) {
      if (given.empty() || chain.is_called(given)) found.push_back(name);
    }
    return found;
  }

  /// The shortest end of its files' names that no other chain has, or else its full name.
  [[nodiscard]] std::string short_name(const Chain& chain) const {
    std::filesystem::path end;
    for (std::filesystem::path rest = chain.first.run(); rest.has_filename(); rest = rest.parent_path()) {
      end = end.empty() ? rest.filename() : rest.filename() / end;
      if (called(end).size() == 1) return end;
    }
    return chain.name.starts_with("chain ") ? chain.name.substr(chain.name.find(' ') + 1) : chain.name;
  }

  /// openQCD's RUN.ms1.dat names its chain itself. Under any other name, a file can only be that of a single chain.
  [[nodiscard]] std::string implied_name(const ChainFactors& factors) const {
    const std::string file = factors.file.filename();
    const std::size_t end = std::min(file.rfind(".ms1."), file.rfind(".rwms."));
    if (factors.kind != FactorKind::ms1 || end == std::string::npos || end == 0) return "";
    std::string run = file.substr(0, end);
    if (chains_.size() > 1 || !called(run).empty()) return run;
    const CountedPath& fields = chains_.begin()->second.first;
    const std::string own_run = fields.run().filename();
    // The name of another replica differs only in its digits.
    if (fields.is_openqcd() && name_skeleton(run) == name_skeleton(own_run)) return run;
    warn(remark_if(fields.is_openqcd(), Code::weights_of_other_run, file, own_run));
    return "";
  }

  void attach(const ChainFactors& factors) {
    const std::string given = factors.chain.empty() ? implied_name(factors) : factors.chain;
    const std::vector<std::string> found = called(given);
    if (found.empty()) strays_.insert(given);
    if (found.size() > 1 && factors.kind != FactorKind::none) {
      constexpr std::size_t kMostNamed = 8;
      const auto names = transformed(std::span(found).first(std::min(kMostNamed, found.size())),
                                     [&](const std::string& name) { return short_name(chains_.at(name)); });
      throw InputError(fmt::format(
          "the factors in '{}' could be those of {} chains, such as {}; name one as {} {}=FILE", factors.file.string(),
          found.size(), fmt::join(names, ", "), setting_name("weights"), names.front()));
    }
    for (const std::string& name : found) chains_.at(name).factors.push_back(&factors);
  }

  std::map<std::string, Chain> chains_;
  std::set<std::string> strays_;  ///< The names that no chain has.
};

/// Finds the factor of each configuration, and gives none to two different fields.
class FactorLookup {
 public:
  ReweightingFactor factor_of(Ensemble& ensemble, std::size_t index, std::span<const ChainFactors* const> files) {
    std::vector<const ChainFactors*> moduli;
    std::vector<const ChainFactors*> signs;
    for (const ChainFactors* const file : files) (file->kind == FactorKind::signs ? signs : moduli).push_back(file);
    ReweightingFactor product;
    for (const auto* const layer : {&moduli, &signs}) {
      if (layer->empty()) continue;
      const ReweightingFactor own = entry_of(ensemble, index, *layer);
      if (layer == &signs && product.sign < 0) {
        throw InputError(fmt::format("'{}' has a negative weight, so the signs in '{}' would count twice",
                                     ensemble.places[index].file, signs.front()->file.string()));
      }
      product = {product.ln_modulus + own.ln_modulus, product.sign * own.sign};
    }
    return product;
  }

 private:
  static std::int64_t number_in(const ChainFactors& file, const ChainPlace& place, Diagnostics& notes) {
    const CountedPath path(place.file);
    if (file.counts_configurations && path.is_openqcd()) return path.counter.value_or(0);
    if (!place.trajectory) {
      throw InputError(fmt::format("neither its name nor its header numbers '{}', so it has no factor in '{}'",
                                   place.file, file.file.string()));
    }
    notes.add(remark_if(file.counts_configurations, Code::weights_by_chain_numbers, file.file.string()));
    return *place.trajectory;
  }

  /// The one entry for a configuration among files that each may hold a part of its chain.
  ReweightingFactor entry_of(Ensemble& ensemble, std::size_t index, std::span<const ChainFactors* const> files) {
    const ChainPlace& place = ensemble.places[index];
    const Measurement& field = ensemble.configurations[index];
    const ChainFactors* found = nullptr;
    std::int64_t number = 0;
    ReweightingFactor factor;
    for (const ChainFactors* const file : files) {
      number = number_in(*file, place, ensemble.notes);
      const auto entry = file->by_number.find(number);
      if (entry == file->by_number.end()) continue;
      if (found != nullptr) {
        throw InputError(fmt::format("both '{}' and '{}' have a factor for '{}'", found->file.string(),
                                     file->file.string(), place.file));
      }
      const Measurement& taker = *takers_.try_emplace(&entry->second, &field).first->second;
      if (taker.field_checksum != field.field_checksum && !same_invariants(field.extents, taker.gauge, field.gauge)) {
        throw InputError(fmt::format("'{}' and '{}' are different fields, but both have the number {} in '{}'",
                                     taker.field_file, field.field_file, number, file->file.string()));
      }
      found = file;
      factor = entry->second;
    }
    if (found != nullptr) return factor;
    const ChainFactors& last = *files.back();
    const std::string held = last.by_number.empty()
                                 ? "nothing"
                                 : fmt::format("{} from {} to {}", last.by_number.size(), last.by_number.begin()->first,
                                               last.by_number.rbegin()->first);
    throw InputError(fmt::format(
        "the reweighting factors have a gap: '{}' has none for {} {}, which is '{}'; it has {}", last.file.string(),
        last.counts_configurations ? "configuration" : "trajectory", number, place.file, held));
  }

  std::map<const ReweightingFactor*, const Measurement*> takers_;
};

/// The factors over their mean. The largest is divided out first, so that none overflows.
SampleWeights normalised_weights(std::span<const ReweightingFactor> factors, const Couplings& couplings) {
  double largest = -std::numeric_limits<double>::infinity();
  for (const auto& [ln_modulus, sign] : factors) largest = sign == 0 ? largest : std::max(largest, ln_modulus);
  std::vector<double> weights = transformed(factors, [largest](const ReweightingFactor& factor) {
    return factor.sign == 0 ? 0 : factor.sign * std::exp(factor.ln_modulus - largest);
  });
  const double mean = std::accumulate(weights.begin(), weights.end(), 0.0) / static_cast<double>(weights.size());
  if (!(mean > 0)) {
    throw InputError(
        fmt::format("{}: the reweighting factors have no positive sum; logarithms need the column ln_weight",
                    couplings.to_string()));
  }
  for (double& weight : weights) weight /= mean;
  return SampleWeights(std::move(weights));
}

std::string origin_of(const ChainFactors& factors) {
  if (factors.file.empty()) return "the caller";
  return factors.file.string() + (factors.product_of > 1 ? fmt::format(" ({} factors)", factors.product_of) : "");
}

}  // namespace

void assign_weights(std::span<Ensemble> ensembles, std::span<const ChainFactors> factors) {
  if (factors.empty()) return;
  const FactorsByChain by_chain(ensembles, factors);
  FactorLookup lookup;
  for (Ensemble& ensemble : ensembles) {
    std::set<const ChainFactors*> files;
    for (const ChainPlace& place : ensemble.places)
      files.insert(by_chain.of(place.chain).begin(), by_chain.of(place.chain).end());
    const auto is_none = [](const ChainFactors* file) { return file->kind == FactorKind::none; };
    if (std::ranges::all_of(files, is_none)) continue;
    if (std::ranges::any_of(files, is_none)) {
      throw InputError(fmt::format("{}: {} gives both factors and `none` to the chains of this ensemble",
                                   ensemble.parameters.to_string(), setting_name("weights")));
    }
    std::vector<ReweightingFactor> own;
    for (std::size_t i = 0; i < ensemble.places.size(); ++i)
      own.push_back(lookup.factor_of(ensemble, i, by_chain.of(ensemble.places[i].chain)));
    ensemble.weights = normalised_weights(own, ensemble.parameters);
    for (const ChainFactors* const file : files) {
      if (std::ranges::count(ensemble.weight_files, origin_of(*file)) == 0)
        ensemble.weight_files.push_back(origin_of(*file));
    }
  }
}

}  // namespace fugacity
