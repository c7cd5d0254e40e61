# Compiled once.
add_library(fugacity_engine devices.cpp memory_needs.cpp random_stream.cpp api/cache_sizing.cpp api/control_groups.cpp api/extents.cpp api/host_memory.cpp
                            api/probing.cpp api/setting_names.cpp dirac/sweep_order.cpp lattice/site_tables.cpp solvers/gmres_polynomial.cpp)
target_link_libraries(fugacity_engine PUBLIC fugacity_settings fmt::fmt PRIVATE OpenMP::OpenMP_CXX $<BUILD_INTERFACE:Eigen3::Eigen>)
target_include_directories(fugacity_engine SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
target_compile_definitions(fugacity_engine PRIVATE FUGACITY_TARGET=common)

# Compiled for every target.
set(per_target_sources target_engine.cpp target_quarks.cpp dirac/quark_matrix.cpp dynamics/dynamics.cpp dynamics/pseudofermions.cpp
                       observables/list.cpp observables/traces/recursion.cpp solvers/even_odd_solver.cpp solvers/solver.cpp)
list(TRANSFORM per_target_sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)

include(targets/cpu/Targets.cmake)
if(FUGACITY_WITH_CUDA)
  add_subdirectory(targets/gpu)
endif()
