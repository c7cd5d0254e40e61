# Compiled once.
add_library(fugacity_engine devices.cpp memory_needs.cpp random_stream.cpp estimators/probing.cpp lattice/extents.cpp lattice/site_tables.cpp
                            lattice/sweep_order.cpp solvers/gmres_polynomial.cpp targets/cpu/control_groups.cpp targets/cpu/host_memory.cpp)
target_link_libraries(fugacity_engine PUBLIC fugacity_settings fmt::fmt PRIVATE OpenMP::OpenMP_CXX $<BUILD_INTERFACE:Eigen3::Eigen>)
target_include_directories(fugacity_engine SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
target_compile_definitions(fugacity_engine PRIVATE FUGACITY_TARGET=common)

# Compiled for every target.
set(per_target_sources target_engine.cpp dynamics/dynamics.cpp dynamics/pseudofermions.cpp estimators/quarks.cpp
                       estimators/workbench.cpp solvers/even_odd_solver.cpp solvers/quark_matrix.cpp solvers/solver.cpp)
list(TRANSFORM per_target_sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)

include(targets/cpu/Targets.cmake)
if(FUGACITY_WITH_CUDA)
  add_subdirectory(targets/gpu)
endif()
