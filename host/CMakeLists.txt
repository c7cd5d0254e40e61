add_library(fugacity_host)
target_link_libraries(fugacity_host PUBLIC fugacity_engine PRIVATE HDF5::HDF5 ZLIB::ZLIB ${XXHASH_LIBRARY}
                                                                   tomlplusplus::tomlplusplus Threads::Threads)

# Makes the target fugacity_host_FOLDER of all sources in and below the folder, with the libraries that follow. They are
# one translation unit, since apart they would spend most of their time on the same headers; scripts/check-includes
# compiles each alone. A release build optimises them at this level.
function(fugacity_add_folder folder level)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  set(part fugacity_host_${folder})
  add_library(${part} OBJECT ${sources})
  set_target_properties(${part} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(${part} PRIVATE $<$<OR:$<CONFIG:Release>,$<STREQUAL:${level},-O0>>:${level}>)
  target_link_libraries(${part} PRIVATE fugacity_settings fmt::fmt ${ARGN})
  target_sources(fugacity_host PRIVATE $<TARGET_OBJECTS:${part}>)
endfunction()

# A folder includes only those before it. scripts/check-layout takes that order from here.
fugacity_add_folder(support -O1)
fugacity_add_folder(diagnostics -O1)
fugacity_add_folder(statistics -O2 Eigen3::Eigen)
fugacity_add_folder(model -O2)
fugacity_add_folder(io -O2 HDF5::HDF5 ZLIB::ZLIB tomlplusplus::tomlplusplus)
fugacity_add_folder(chains -O1)
fugacity_add_folder(hmc -O1)
fugacity_add_folder(noise -O2)
fugacity_add_folder(products -O3)
fugacity_add_folder(settings -O1 tomlplusplus::tomlplusplus)
fugacity_add_folder(parallel -O1)
fugacity_add_folder(observables -O2)
fugacity_add_folder(analysis -O2)
fugacity_add_folder(campaign -O1 tomlplusplus::tomlplusplus)
# Nothing in these is a hot path, and the JSON library is slow to compile.
fugacity_add_folder(regress -O0 nlohmann_json::nlohmann_json)
fugacity_add_folder(output -O0 nlohmann_json::nlohmann_json)
fugacity_add_folder(released -O0 nlohmann_json::nlohmann_json)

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
