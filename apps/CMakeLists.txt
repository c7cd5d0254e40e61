add_executable(
  fugacity
  analysis_options.cpp
  analysis_output.cpp
  analyze.cpp
  bench_noise.cpp
  bench_solve.cpp
  convert.cpp
  devices.cpp
  free_gas.cpp
  generate.cpp
  hadron_gas.cpp
  hmc_output.cpp
  inspect.cpp
  main.cpp
  measure.cpp
  options.cpp
  record_output.cpp
  regress.cpp
  report.cpp
  run.cpp
  run_plan.cpp
  scale_chiral_fit.cpp
  scale_spectrum.cpp
  status.cpp
  thread_waiting.cpp)
target_link_libraries(fugacity PRIVATE fugacity_report fugacity_campaign fugacity_regress CLI11::CLI11
                                       nlohmann_json::nlohmann_json)
# CLI11 and the JSON library are slow to compile, and nothing here is a hot path.
set_target_properties(fugacity PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 INSTALL_RPATH_USE_LINK_PATH ON)
target_compile_options(fugacity PRIVATE -O0)
