// The entry point of libFuzzer for scripts/fuzz. Any input must give a result or an InputError.
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <random>

#include "host/io/gauge/gauge_file.hpp"
#include "host/io/text/csv_table.hpp"
#include "host/settings/run_file.hpp"

// NOLINTBEGIN(readability-identifier-naming): libFuzzer fixes these names.
extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t room);

/// Nearly all of a gauge file is links, so most changes go to its two ends, where the headers are.
extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t room, unsigned seed) {
  constexpr std::size_t kEnd = 2048;
  std::minstd_rand random(seed);
  if (size < 4 * kEnd || random() % 8 == 0) return LLVMFuzzerMutate(data, size, room);
  const std::size_t length = 8 + random() % (kEnd / 16);
  const std::size_t depth = random() % (std::size_t{32} << random() % 7);
  LLVMFuzzerMutate(data + (random() % 4 == 0 ? size - length - depth : depth), length, length);
  return size;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace fugacity;
  const char* const name = std::getenv("FUGACITY_FUZZ_FILE");
  const std::filesystem::path file = name == nullptr ? "input" : name;
  std::ofstream(file, std::ios::binary).write(reinterpret_cast<const char*>(data), static_cast<std::streamsize>(size));
  try {
    if (file.extension() == ".toml") {
      read_run_file(file);
    } else if (file.extension() == ".csv") {
      const CsvTable table(file);
      for (std::size_t row = 0; row < table.rows(); ++row) {
        if (table.has(row, "kt") && !(table.positive_estimate(row, "kt").value > 0)) std::abort();
      }
    } else {
      read_gauge_file(file, file.extension() == ".txt" ? std::optional(Extents(4, 4, 4, 8)) : std::nullopt);
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
// NOLINTEND(readability-identifier-naming)
