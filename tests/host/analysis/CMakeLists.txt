add_executable(analysis_tests coefficients_test.cpp ensemble_test.cpp errors_test.cpp products_test.cpp synthetic.cpp
                              ../statistics/statistics_test.cpp)
# One translation unit, because GoogleTest's headers take longer to compile than these tests.
set_target_properties(analysis_tests PROPERTIES UNITY_BUILD ON)
target_link_libraries(analysis_tests PRIVATE fugacity_analysis fugacity_test_support)
fugacity_discover_tests(analysis_tests)
