add_library(fugacity_statistics autocorrelation.cpp distributions.cpp drift.cpp estimate.cpp fit_checks.cpp
                                jackknife.cpp quadratic_error.cpp sampling.cpp)
target_include_directories(fugacity_statistics SYSTEM PRIVATE ${BOOST_MATH_INCLUDE_DIR})
# Boost is slow to compile, and seldom called.
set_source_files_properties(distributions.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O1)
target_link_libraries(fugacity_statistics PUBLIC fugacity_settings PRIVATE fmt::fmt)
set_target_properties(fugacity_statistics PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

# Eigen is slow to compile. The time of a fit goes into the caller's residuals.
add_library(fugacity_fits control_variates.cpp fits.cpp)
target_link_libraries(fugacity_fits PUBLIC fugacity_settings PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
target_compile_definitions(fugacity_fits PRIVATE EIGEN_DONT_VECTORIZE)
target_compile_options(fugacity_fits PRIVATE -O1)
