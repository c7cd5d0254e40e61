add_library(fugacity_plain_lattice reference/plain_correlators.cpp reference/plain_lattice.cpp)
target_link_libraries(fugacity_plain_lattice PUBLIC fugacity_engine)

fugacity_add_tests(engine_tests correlators_test.cpp dynamics_test.cpp gauge_test.cpp gpu_primitives_test.cpp gpu_test.cpp heat_bath_test.cpp
                   memory_test.cpp quarks_test.cpp queries_test.cpp sweeps_test.cpp)
target_link_libraries(engine_tests PRIVATE fugacity_plain_lattice)
if(FUGACITY_WITH_CUDA)
  add_library(fugacity_gpu_primitives ../support/gpu_primitives.cu)
  target_link_libraries(fugacity_gpu_primitives PRIVATE fugacity_engine CUDA::toolkit)
  target_compile_definitions(fugacity_gpu_primitives PRIVATE FUGACITY_TARGET=gpu)
  target_compile_options(fugacity_gpu_primitives PRIVATE $<TARGET_PROPERTY:fugacity_engine_gpu,COMPILE_OPTIONS>)
  target_compile_definitions(fugacity_gpu_primitives INTERFACE FUGACITY_WITH_CUDA)
  target_link_libraries(engine_tests PRIVATE fugacity_gpu_primitives)
endif()
