// Prints the plaquette and the pion correlator of a gauge file, or of a shipped field if none is named.
#include <array>
#include <iostream>

#include "host/fugacity.hpp"

int main(int argc, char** argv) try {
  using namespace fugacity;
  const GaugeField field =
      read_gauge_file(argc > 1 ? argv[1] : data_directory() / "reference/rough_4x4x4x6.nersc").field;
  const auto engine = make_engine(choose_devices({}).devices.front(), field.extents);
  engine->load(field);
  std::cout << "plaquette " << engine->observables().plaquette << '\n';

  const auto quarks = engine->quarks({.kappa = 0.12, .csw = 1.5}, 1, kColourSpin);
  const std::array origin{0};
  for (const double value : quarks->mesons(kTime, origin, {}).pseudoscalar) std::cout << value << '\n';
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
