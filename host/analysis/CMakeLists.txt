add_library(fugacity_analysis analysis.cpp coefficients.cpp ensemble.cpp noise_variance.cpp partition_function.cpp
                              products.cpp reachable_order.cpp)
target_link_libraries(fugacity_analysis PUBLIC fugacity_engine fugacity_statistics PRIVATE fugacity_io)
set_target_properties(fugacity_analysis PROPERTIES UNITY_BUILD ON)
