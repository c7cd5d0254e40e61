file(GLOB commands CONFIGURE_DEPENDS *.cpp)
list(FILTER commands EXCLUDE REGEX "/(main|thread_waiting|version)\\.cpp$")
add_library(fugacity_commands ${commands})
target_link_libraries(fugacity_commands PUBLIC fugacity_host PRIVATE fugacity_version CLI11::CLI11 nlohmann_json::nlohmann_json)
# CLI11 and the JSON library are slow to compile, and nothing here is a hot path.
set_target_properties(fugacity_commands PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(fugacity_commands PRIVATE -O0)

add_executable(fugacity main.cpp thread_waiting.cpp)
target_link_libraries(fugacity PRIVATE fugacity_commands)
set_target_properties(fugacity PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Only a static libgomp starts late enough to see the setting of thread_waiting.cpp.
  find_library(FUGACITY_STATIC_GOMP libgomp.a HINTS ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
  if(FUGACITY_STATIC_GOMP)
    target_link_libraries(fugacity PRIVATE fugacity_host fugacity_engine ${FUGACITY_STATIC_GOMP})
    target_link_options(fugacity PRIVATE LINKER:--as-needed)
  endif()
endif()

add_library(fugacity_version version.cpp)
target_link_libraries(fugacity_version PRIVATE fugacity_host)
set(cuda_text "not in this build, since ${FUGACITY_WHY_NO_CUDA}")
if(FUGACITY_WITH_CUDA)
  set(cuda_text "${CUDAToolkit_VERSION}, for ${FUGACITY_GPU_ARCHITECTURES}")
endif()
target_compile_definitions(
  fugacity_version PRIVATE FUGACITY_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}" "FUGACITY_CUDA=\"${cuda_text}\""
                           "FUGACITY_INSTRUCTIONS=\"$<JOIN:$<TARGET_PROPERTY:fugacity_engine,FUGACITY_INSTRUCTIONS>, >\"")
