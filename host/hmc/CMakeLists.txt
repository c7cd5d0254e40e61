add_library(fugacity_hmc chain.cpp checkpoint.cpp error_model.cpp integrator.cpp step_tuning.cpp summary.cpp
                         trajectory.cpp workload.cpp)
target_link_libraries(fugacity_hmc PUBLIC fugacity_engine fugacity_io fugacity_statistics)
set_target_properties(fugacity_hmc PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
