fugacity_add_tests(
  analysis_tests
  anisotropy_test.cpp
  baselines_test.cpp
  charges_test.cpp
  coefficients_test.cpp
  condensate_windows_test.cpp
  couplings_table_test.cpp
  coverage_test.cpp
  csv_table_test.cpp
  diagnostics_test.cpp
  ensemble_test.cpp
  equation_of_state_test.cpp
  errors_test.cpp
  heavy_quarks_test.cpp
  imaginary_mu_test.cpp
  limits_test.cpp
  line_scale_test.cpp
  line_start_test.cpp
  line_windows_test.cpp
  local_models.cpp
  long_chain_test.cpp
  outside_chains_test.cpp
  physical_models.cpp
  products_test.cpp
  own_scale_test.cpp
  resummation_test.cpp
  scale_doubts_test.cpp
  scale_test.cpp
  synthetic.cpp
  table_spellings_test.cpp
  thermodynamics_test.cpp
  transition_test.cpp
  weight_files_test.cpp
  weights_test.cpp
  window_coverage_test.cpp
  windows_test.cpp
  ../model/couplings_test.cpp
  ../statistics/sampling_test.cpp
  ../statistics/statistics_test.cpp)
target_link_libraries(analysis_tests PRIVATE fugacity_host nlohmann_json::nlohmann_json)

# The report is tested through the program.
target_sources(command_tests PRIVATE ../output/figure_test.cpp ../output/notation_test.cpp ../output/report_test.cpp)
