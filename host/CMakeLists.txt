add_library(fugacity_host)
target_link_libraries(fugacity_host PUBLIC fugacity_engine PRIVATE HDF5::HDF5 ZLIB::ZLIB ${XXHASH_LIBRARY}
                                                                   tomlplusplus::tomlplusplus Threads::Threads)

# Compiles the sources that match the patterns, but for those of an earlier part, as one translation unit. Apart, they
# would spend most of their time on the same headers. A release build optimises them at this level.
function(fugacity_add_host_part name level)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  list(REMOVE_ITEM sources "" ${taken_sources})
  set(taken_sources ${taken_sources} ${sources} PARENT_SCOPE)
  set(part fugacity_host_${name})
  add_library(${part} OBJECT ${sources})
  set_target_properties(${part} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(${part} PRIVATE $<$<OR:$<CONFIG:Release>,$<STREQUAL:${level},-O0>>:${level}>)
  target_link_libraries(${part} PRIVATE fugacity_settings fmt::fmt)
  target_sources(fugacity_host PRIVATE $<TARGET_OBJECTS:${part}>)
endfunction()

# Boost and Eigen are slow to compile. The time of a fit goes into the caller's residuals.
fugacity_add_host_part(distributions -O1 statistics/distributions.cpp hmc/zolotarev.cpp)
target_include_directories(fugacity_host_distributions SYSTEM PRIVATE ${BOOST_MATH_INCLUDE_DIR})
fugacity_add_host_part(fits -O1 statistics/fits.cpp statistics/control_variates.cpp statistics/correlated_fit.cpp)
target_link_libraries(fugacity_host_fits PRIVATE Eigen3::Eigen)
target_compile_definitions(fugacity_host_fits PRIVATE EIGEN_DONT_VECTORIZE)
fugacity_add_host_part(statistics -O3 statistics/*.cpp analysis/windows/box_sums.cpp
                       analysis/windows/replica_products.cpp analysis/resummation/box_ratios.cpp)

# Nothing here is a hot path, and the JSON library is slow to compile.
fugacity_add_host_part(output -O0 observables/*output.cpp observables/*figures.cpp output/*.cpp regress/*.cpp
                       released/*.cpp)
target_link_libraries(fugacity_host_output PRIVATE nlohmann_json::nlohmann_json)

fugacity_add_host_part(campaign -O1 io/text/lenient_toml.cpp settings/*.cpp parallel/*.cpp campaign/*.cpp planning/*.cpp)
target_link_libraries(fugacity_host_campaign PRIVATE tomlplusplus::tomlplusplus)
if(MPI_C_FOUND)
  target_link_libraries(fugacity_host PRIVATE MPI::MPI_C)
  target_link_libraries(fugacity_host_campaign PRIVATE MPI::MPI_C)
  target_compile_definitions(fugacity_host_campaign PRIVATE FUGACITY_HAS_MPI OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()

fugacity_add_host_part(lists -O1 chains/*.cpp io/text/*table*.cpp io/text/column_names.cpp)
fugacity_add_host_part(io -O3 support/*.cpp io/*.cpp)
target_link_libraries(fugacity_host_io PRIVATE HDF5::HDF5 ZLIB::ZLIB)
target_include_directories(fugacity_host_io SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
target_compile_definitions(fugacity_host_io PRIVATE FUGACITY_VERSION="${PROJECT_VERSION}")

fugacity_add_host_part(simulation -O2 model/*.cpp hmc/*.cpp noise/*.cpp)
fugacity_add_host_part(analysis -O2 analysis/*.cpp observables/*.cpp)
