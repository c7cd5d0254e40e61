fugacity_add_tests(simulation_tests campaign/settings_test.cpp hmc/hmc_test.cpp hmc/tuning_test.cpp noise/densities_test.cpp
                   noise/reweighting_test.cpp noise/traces_test.cpp)
target_sources(simulation_tests PRIVATE campaign/balance_test.cpp campaign/clusters_test.cpp campaign/gpu_sharing_test.cpp hmc/rational_test.cpp
                                        model/independence_test.cpp model/diagnostic_test.cpp observables/scale_observables_test.cpp)
target_link_libraries(simulation_tests PRIVATE fugacity_host fugacity_plain_lattice
                                               nlohmann_json::nlohmann_json)
if(FUGACITY_WITH_CUDA)
  add_library(fugacity_gpu_fault ../support/gpu_fault.cu)
  target_link_libraries(fugacity_gpu_fault PRIVATE fugacity_settings)
  target_compile_definitions(fugacity_gpu_fault PUBLIC FUGACITY_WITH_CUDA)
  target_link_libraries(simulation_tests PRIVATE fugacity_gpu_fault)
endif()
