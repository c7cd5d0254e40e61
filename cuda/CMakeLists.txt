# Compiled once.
add_library(fugacity_engine devices.cpp memory_needs.cpp random_stream.cpp api/cache_sizing.cpp api/control_groups.cpp api/extents.cpp api/host_memory.cpp
                            api/probing.cpp api/setting_names.cpp dirac/sweep_order.cpp lattice/site_tables.cpp solvers/gmres_polynomial.cpp
                            solvers/ritz_values.cpp)
target_link_libraries(fugacity_engine PUBLIC fugacity_settings ${FUGACITY_FMT} PRIVATE OpenMP::OpenMP_CXX $<BUILD_INTERFACE:Eigen3::Eigen>)
target_compile_definitions(fugacity_engine PRIVATE FUGACITY_TARGET=common)

set_target_properties(fugacity_engine PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

# Compiled for every target, as two translation units. Apart, they would spend half their time on the same headers.
set(solver_sources solvers/even_odd_solver.cpp solvers/multi_shift.cpp solvers/solver.cpp)
set(other_sources target_engine.cpp target_quarks.cpp dirac/quark_matrix.cpp dynamics/dynamics.cpp dynamics/pseudofermions.cpp
                  dynamics/rational_term.cpp observables/list.cpp observables/traces/recursion.cpp)
list(TRANSFORM solver_sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
list(TRANSFORM other_sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)

include(targets/cpu/Targets.cmake)
if(FUGACITY_WITH_CUDA)
  add_subdirectory(targets/gpu)
endif()
