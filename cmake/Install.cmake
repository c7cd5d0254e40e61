# Installs the program, its data, and the libraries behind the target fugacity::fugacity.
include(CMakePackageConfigHelpers)
include(${CMAKE_CURRENT_LIST_DIR}/Headers.cmake)

# The program finds its data at ../share/fugacity, in the build tree too.
install(TARGETS fugacity DESTINATION bin)
# The larger measurements and the library are components of their own, which keeps the program's tarball small.
install(DIRECTORY data/ DESTINATION share/fugacity REGEX "/data/measurements$" EXCLUDE)
install(DIRECTORY data/measurements/cold data/measurements/quenched_eos data/measurements/scan data/measurements/small_scale DESTINATION share/fugacity/measurements)
install(DIRECTORY data/measurements DESTINATION share/fugacity COMPONENT measurements)
install(DIRECTORY docs examples DESTINATION share/doc/fugacity)
install(FILES README.md LICENSE CITATION.cff DESTINATION share/doc/fugacity)
install(FILES tests/emulator/README.md DESTINATION share/doc/fugacity/tests/emulator)  # The manual links to it.
foreach(entry "man|share/man/man1|fugacity.1" "bash|share/bash-completion/completions|fugacity")
  string(REPLACE "|" ";" entry ${entry})
  list(POP_FRONT entry kind destination name)
  set(file ${PROJECT_BINARY_DIR}/manual/${kind})
  install(CODE "execute_process(COMMAND ${CMAKE_CROSSCOMPILING_EMULATOR} \"$<TARGET_FILE:fugacity>\" manual ${kind} OUTPUT_FILE \"${file}\" COMMAND_ERROR_IS_FATAL ANY)")
  install(FILES ${file} DESTINATION ${destination} RENAME ${name})
endforeach()
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/manual)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/data ${PROJECT_BINARY_DIR}/share/fugacity SYMBOLIC)

add_library(fugacity_library INTERFACE)
add_library(fugacity::fugacity ALIAS fugacity_library)
set_target_properties(fugacity_library PROPERTIES EXPORT_NAME fugacity)
target_link_libraries(fugacity_library INTERFACE fugacity_host HDF5::HDF5)  # A header of version 0.1 includes hdf5.h.
target_include_directories(fugacity_library INTERFACE $<BUILD_INTERFACE:${FUGACITY_FORWARDING_DIR}>)
target_sources(fugacity_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/host/library_data.cpp>
                                          $<INSTALL_INTERFACE:include/fugacity/host/library_data.cpp>)
target_compile_definitions(fugacity_library INTERFACE $<BUILD_INTERFACE:FUGACITY_LIBRARY_DATA="${PROJECT_SOURCE_DIR}/data">)

# Version 0.1 had a library for each of these.
set(parts installation statistics fits io analysis hmc measure campaign regress report)
foreach(part IN LISTS parts)
  add_library(fugacity_${part} INTERFACE)
  target_link_libraries(fugacity_${part} INTERFACE fugacity_host)
endforeach()

set(libraries library settings engine host ${parts})
list(TRANSFORM libraries PREPEND fugacity_)
install(TARGETS ${libraries} EXPORT fugacity DESTINATION lib/fugacity COMPONENT library)
install(EXPORT fugacity NAMESPACE fugacity:: FILE fugacityTargets.cmake DESTINATION lib/cmake/fugacity COMPONENT library)
install(FILES host/library_data.cpp DESTINATION include/fugacity/host COMPONENT library)
if(FUGACITY_WITH_CUDA AND CMAKE_CUDA_RUNTIME_LIBRARY STREQUAL "Static")
  install(FILES $<TARGET_FILE:CUDA::cudart_static> DESTINATION lib/fugacity COMPONENT library)
endif()

configure_package_config_file(cmake/fugacityConfig.cmake.in fugacityConfig.cmake INSTALL_DESTINATION lib/cmake/fugacity)
write_basic_package_version_file(fugacityConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/fugacityConfig.cmake ${PROJECT_BINARY_DIR}/fugacityConfigVersion.cmake
        DESTINATION lib/cmake/fugacity COMPONENT library)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB TGZ)
  set(CPACK_PACKAGE_CONTACT "The fugacity maintainers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_ARCHIVE_COMPONENT_INSTALL ON)
  set(CPACK_COMPONENT_INCLUDE_TOPLEVEL_DIRECTORY ON)
  set(CPACK_ARCHIVE_UNSPECIFIED_FILE_NAME fugacity-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME})
  set(CPACK_ARCHIVE_LIBRARY_FILE_NAME fugacity_library-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME})
  set(CPACK_ARCHIVE_MEASUREMENTS_FILE_NAME fugacity_measurements-${PROJECT_VERSION})
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS gnuplot-nox)
  include(CPack)
endif()
