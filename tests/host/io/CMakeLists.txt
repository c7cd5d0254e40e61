add_executable(fugacity_io_tests atomic_file_test.cpp field_name_test.cpp foreign_files_test.cpp
                                 gauge_file_test.cpp gauge_search_test.cpp hash_test.cpp
                                 hdf5_test.cpp measurement_file_test.cpp natural_order_test.cpp other_formats_test.cpp
                                 ildg_test.cpp packed_measurements_test.cpp openqcd_action_test.cpp qcdml_test.cpp
                                 stated_couplings_test.cpp)
target_link_libraries(fugacity_io_tests PRIVATE fugacity_host fugacity_test_support HDF5::HDF5 ZLIB::ZLIB
                                                nlohmann_json::nlohmann_json)
set_target_properties(fugacity_io_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
fugacity_discover_tests(fugacity_io_tests)
target_compile_options(fugacity_io_tests PRIVATE -O0)
