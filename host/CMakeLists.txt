add_library(fugacity_host)
target_link_libraries(fugacity_host PUBLIC fugacity_engine PRIVATE ${FUGACITY_FILE_LIBRARIES} ${FUGACITY_TOML} Iconv::Iconv Threads::Threads)

# Makes the target fugacity_host_FOLDER of all sources in and below the folder, with the libraries that follow. They are
# one translation unit, since apart they would spend most of their time on the same headers; scripts/check-includes
# compiles each alone. A release build optimises them at this level.
function(fugacity_add_folder folder level)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  set(part fugacity_host_${folder})
  add_library(${part} OBJECT ${sources})
  set_target_properties(${part} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(${part} PRIVATE $<$<OR:$<CONFIG:Release>,$<STREQUAL:${level},-O0>>:${level}>)
  target_link_libraries(${part} PRIVATE fugacity_settings ${FUGACITY_FMT} ${ARGN})
  target_sources(fugacity_host PRIVATE $<TARGET_OBJECTS:${part}>)
endfunction()

# A folder includes only those before it. scripts/check-layout takes that order from here.
fugacity_add_folder(support -O1)
fugacity_add_folder(diagnostics -O1)
fugacity_add_folder(statistics -O2 Eigen3::Eigen)
fugacity_add_folder(model -O2)
fugacity_add_folder(io -O2 HDF5::HDF5 ZLIB::ZLIB ${FUGACITY_TOML})
fugacity_add_folder(chains -O1)
fugacity_add_folder(hmc -O1)
fugacity_add_folder(noise -O2)
fugacity_add_folder(products -O3)
fugacity_add_folder(settings -O1 ${FUGACITY_TOML})
fugacity_add_folder(provenance -O1)
fugacity_add_folder(parallel -O1)
fugacity_add_folder(observables -O2)
fugacity_add_folder(analysis -O2)
fugacity_add_folder(campaign -O1 ${FUGACITY_TOML})
# Nothing in these is a hot path, and the JSON library is slow to compile.
fugacity_add_folder(regress -O0 nlohmann_json::nlohmann_json)
fugacity_add_folder(output -O0 nlohmann_json::nlohmann_json)
fugacity_add_folder(released -O0 nlohmann_json::nlohmann_json)

# Apart from the rest, since it changes with every commit.
set(commit_header ${CMAKE_CURRENT_BINARY_DIR}/fugacity_commit.hpp)
set(write_commit ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${commit_header} -P
                 ${PROJECT_SOURCE_DIR}/cmake/Commit.cmake)
execute_process(COMMAND ${write_commit})
add_custom_target(fugacity_commit BYPRODUCTS ${commit_header} COMMAND ${write_commit})
add_library(fugacity_host_commit OBJECT commit.cpp)
add_dependencies(fugacity_host_commit fugacity_commit)
target_include_directories(fugacity_host_commit SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(fugacity_host_commit PRIVATE fugacity_settings)
target_sources(fugacity_host PRIVATE $<TARGET_OBJECTS:fugacity_host_commit>)

target_compile_definitions(fugacity_host_support PRIVATE FUGACITY_VERSION="${PROJECT_VERSION}")
target_compile_definitions(fugacity_host_statistics PRIVATE EIGEN_DONT_VECTORIZE)
target_include_directories(fugacity_host_statistics SYSTEM PRIVATE ${BOOST_MATH_INCLUDE_DIR})
target_include_directories(fugacity_host_hmc SYSTEM PRIVATE ${BOOST_MATH_INCLUDE_DIR})
target_include_directories(fugacity_host_io SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
if(MPI_C_FOUND)
  target_link_libraries(fugacity_host PRIVATE MPI::MPI_C)
  target_link_libraries(fugacity_host_parallel PRIVATE MPI::MPI_C)
  target_compile_definitions(fugacity_host_parallel PRIVATE FUGACITY_HAS_MPI OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()
