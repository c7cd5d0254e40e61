fugacity_add_tests(
  command_tests
  actions_test.cpp
  at_a_glance_test.cpp
  build_test.cpp
  campaign_test.cpp
  cards_test.cpp
  clusters_test.cpp
  commands_test.cpp
  correlators_test.cpp
  delete_fields_test.cpp
  doubts_test.cpp
  ecosystem_test.cpp
  eos_run_test.cpp
  eos_test.cpp
  extrapolate_test.cpp
  gpu_nodes_test.cpp
  gpu_run_test.cpp
  heat_bath_test.cpp
  identities_test.cpp
  idle_options_test.cpp
  imaginary_mu_test.cpp
  library_test.cpp
  openqcd_input_test.cpp
  outside_ensembles_test.cpp
  pack_test.cpp
  pressure_test.cpp
  program.cpp
  provenance_test.cpp
  qcdml_files_test.cpp
  regress_test.cpp
  run_state_test.cpp
  scale_observables_test.cpp
  shipped_data_test.cpp
  short_chains_test.cpp
  strange_quark_test.cpp
  target_error_test.cpp
  tuned_chains_test.cpp
  user_input_test.cpp
  windows_test.cpp)
target_link_libraries(command_tests PRIVATE fugacity_host nlohmann_json::nlohmann_json)
target_compile_options(command_tests PRIVATE -O0)
target_compile_definitions(
  command_tests PRIVATE FUGACITY_PROGRAM="$<TARGET_FILE:fugacity>" FUGACITY_BUILD_DIR="${PROJECT_BINARY_DIR}"
                        FUGACITY_CMAKE="${CMAKE_COMMAND}" FUGACITY_MPIEXEC="$<$<BOOL:${MPI_C_FOUND}>:${MPIEXEC_EXECUTABLE}>")
target_compile_definitions(command_tests PRIVATE FUGACITY_HAS_CUDA=$<BOOL:${FUGACITY_WITH_CUDA}>)
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
target_compile_definitions(
  command_tests PRIVATE "FUGACITY_EXAMPLE_OPTIONS=\"-G '${CMAKE_GENERATOR}' '-DCMAKE_CXX_FLAGS=${CMAKE_CXX_FLAGS_${build_type}}'\"")
add_dependencies(command_tests fugacity)
