fugacity_add_tests(simulation_tests campaign/settings_test.cpp hmc/hmc_test.cpp hmc/tuning_test.cpp measure/reweighting_test.cpp measure/traces_test.cpp)
target_sources(simulation_tests PRIVATE campaign/balance_test.cpp campaign/clusters_test.cpp)
target_link_libraries(simulation_tests PRIVATE fugacity_analysis fugacity_campaign fugacity_plain_lattice
                                               nlohmann_json::nlohmann_json)
