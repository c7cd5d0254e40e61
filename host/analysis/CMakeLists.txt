add_library(
  fugacity_analysis
  analysis.cpp
  coefficients.cpp
  column_names.cpp
  couplings_table.cpp
  csv_table.cpp
  diagnostics.cpp
  ensemble.cpp
  error_targets.cpp
  free_energies.cpp
  free_gas.cpp
  gaussian_method.cpp
  hadron_gas.cpp
  heavy_quarks.cpp
  histories.cpp
  loop_controls.cpp
  meson_masses.cpp
  noise_variance.cpp
  partition_function.cpp
  phase_fit.cpp
  phase_moments.cpp
  products.cpp
  reachable_order.cpp
  reweighting.cpp
  scale/chiral_fit.cpp
  scale/fit_doubts.cpp
  scale/spectrum.cpp
  scale/spectrum_input.cpp
  screening_fits.cpp
  table_cells.cpp
  table_layout.cpp
  slow_modes.cpp
  taylor_method.cpp
  transition.cpp)
target_link_libraries(fugacity_analysis PUBLIC fugacity_engine fugacity_statistics
                      PRIVATE fugacity_chains fugacity_fits fugacity_installation fugacity_io)
set_target_properties(fugacity_analysis PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(fugacity_analysis PRIVATE $<$<CONFIG:Release>:-O2>)
