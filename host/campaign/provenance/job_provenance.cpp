#include "host/campaign/provenance/job_provenance.hpp"

#include <algorithm>

#include "host/campaign/stored_histories.hpp"

namespace fugacity {

Provenance generation_provenance(std::span<const EnsembleDirectory> directories) {
  Provenance provenance;
  std::set<std::uint64_t> starts;
  for (const EnsembleDirectory& directory : directories) {
    const Settings settings = directory.continued_settings();
    EnsembleRecipe& recipe = provenance.ensembles.emplace_back(EnsembleRecipe{settings.couplings().dynamical()});
    for (const ChainState& chain : StoredChains::of(directory).chains) {
      if (const auto own = chain_recipe(settings, chain)) recipe.add(*own);
      if (chain.origin.checksum != 0 && starts.insert(chain.origin.checksum).second)
        provenance.inputs.push_back(joint_input("start", settings.start, {chain.origin.checksum}));
    }
  }
  return provenance;
}

Provenance provenance_of(const MeasureRequest& request, const Measured& measured) {
  std::vector<FoundFile> fields;
  for (const FieldTask& task : measured.survey.tasks)
    fields.push_back({task.measurement.field_file, task.measurement.field_checksum});
  Provenance provenance{inputs_below("fields", request.inputs, fields)};
  if (const auto& file = request.survey.openqcd_input) provenance.inputs.push_back(file_input("openqcd-input", *file));
  std::vector<EnsembleRecipe>& recipes = provenance.ensembles;
  for (const auto& [file, measurement] : measured.configurations) {
    const Couplings couplings = measurement.couplings();
    auto own = std::ranges::find_if(
        recipes, [&](const EnsembleRecipe& recipe) { return same_ensemble(recipe.couplings, couplings); });
    if (own == recipes.end()) own = recipes.insert(own, EnsembleRecipe{couplings});
    own->add(measurement, false);
  }
  return provenance;
}

Provenance stored_provenance(std::span<const std::filesystem::path> paths) {
  HistorySearch search;
  const std::vector<Measurement> measurements = search.read_measurements(paths);
  Provenance provenance{measurement_inputs(paths, search.files(), measurements)};
  std::set<std::uint64_t> histories;
  for (const StoredChains& stored : without_copies(search.measured_chains())) {
    for (const ChainState& chain : stored.chains) {
      if (auto recipe = chain_recipe(stored.settings, chain)) histories.merge(recipe->checksums);
    }
  }
  if (!histories.empty()) provenance.inputs.push_back(joint_input("histories", "", histories));
  return provenance;
}

}  // namespace fugacity
