// The entry point of libFuzzer for scripts/fuzz. Any input must give a result or an InputError.
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <random>

#include "host/campaign/stored_histories.hpp"
#include "host/hmc/checkpoint.hpp"
#include "host/hmc/summary.hpp"
#include "host/io/gauge/gauge_file.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/io/openqcd/run_action.hpp"
#include "host/io/text/csv_table.hpp"
#include "host/io/weights/reweighting_factors.hpp"
#include "host/settings/run_file.hpp"
#include "tests/fuzz/tree_mutation.hpp"

// NOLINTBEGIN(readability-identifier-naming): libFuzzer fixes these names.
extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t room);
// NOLINTEND(readability-identifier-naming)

namespace fugacity {
namespace {

/// Its name says which reader is tried.
std::filesystem::path input_file() {
  const char* const name = std::getenv("FUGACITY_FUZZ_FILE");
  return name == nullptr ? "input" : name;
}

void write_input(const std::uint8_t* data, std::size_t size) {
  std::ofstream(input_file(), std::ios::binary)
      .write(reinterpret_cast<const char*>(data), static_cast<std::streamsize>(size));
}

void change_text(std::string& text) {
  constexpr std::size_t kRoom = 16;
  const std::size_t size = text.size();
  text.resize(size + kRoom);
  text.resize(LLVMFuzzerMutate(reinterpret_cast<std::uint8_t*>(text.data()), size, text.size()));
}

/// Returns the new size, or 0 if the input is no sound HDF5 file or would grow too long.
std::size_t mutate_tree(std::uint8_t* data, std::size_t size, std::size_t room, unsigned seed) {
  write_input(data, size);
  try {
    hdf5::Group root = hdf5::read_file(input_file());
    TreeMutation(seed, change_text).apply(root);
    hdf5::write_compressed_file(input_file(), root);  // A pack would outgrow its room otherwise.
  } catch (const InputError&) {
    return 0;
  }
  size = file_size(input_file());
  if (size > room) return 0;
  std::ifstream(input_file(), std::ios::binary).read(reinterpret_cast<char*>(data), static_cast<std::streamsize>(size));
  return size;
}

/// What is read must be fit for the analysis too.
void analyze_pack(const std::filesystem::path& pack) {
  HistorySearch search;
  std::vector<Measurement> measurements = search.read_measurements({&pack, 1});
  for (const std::filesystem::path& file : search.files()) read_measurement(file);
  AnalysisOptions options{.mus = {0.5}};
  search.fill(options);
  analyze(std::move(measurements), options);
}

void read_input(const std::filesystem::path& file) {
  if (file.extension() == ".toml") {
    read_run_file(file);
  } else if (file.extension() == ".dat") {
    read_reweighting_factors(file);
  } else if (file.extension() == ".in") {
    read_openqcd_action(file);
  } else if (file.extension() == ".csv") {
    const CsvTable table(file);
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (table.has(row, "kt") && !(table.positive_estimate(row, "kt").value > 0)) std::abort();
    }
  } else if (file.native().ends_with(".checkpoint.h5")) {
    if (const auto found = find_checkpoint(file).checkpoint) summarize({&found->state, 1}, HmcSettings{});
  } else if (file.extension() == ".h5") {
    analyze_pack(file);
  } else {
    read_gauge_file(file, file.extension() == ".txt" ? std::optional(Extents(4, 4, 4, 8)) : std::nullopt);
  }
}

}  // namespace
}  // namespace fugacity

// NOLINTBEGIN(readability-identifier-naming)
/// Nearly all of a gauge file is links, so most changes go to its two ends, where the headers are.
extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t room, unsigned seed) {
  constexpr std::size_t kEnd = 2048;
  std::minstd_rand random(seed);
  if (size < 4 * kEnd || random() % 8 == 0) return LLVMFuzzerMutate(data, size, room);
  if (fugacity::input_file().extension() == ".h5") {
    if (const std::size_t new_size = fugacity::mutate_tree(data, size, room, random())) return new_size;
  }
  const std::size_t length = 8 + random() % (kEnd / 16);
  const std::size_t depth = random() % (std::size_t{32} << random() % 7);
  LLVMFuzzerMutate(data + (random() % 4 == 0 ? size - length - depth : depth), length, length);
  return size;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fugacity::write_input(data, size);
  try {
    fugacity::read_input(fugacity::input_file());
  } catch (const fugacity::InputError&) {
    return 0;
  }
  return 0;
}
// NOLINTEND(readability-identifier-naming)
