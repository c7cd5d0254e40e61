# The module fugacity._core. pip adds the package around it; in a build tree, PYTHONPATH=build/python finds both.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

pybind11_add_module(_core NO_EXTRAS core.cpp engine.cpp interruptible.cpp jobs.cpp)
target_link_libraries(_core PRIVATE fugacity_commands nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
target_compile_options(_core PRIVATE -O0)
# Other modules of the same process may have their own fmt or CUDA runtime.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)
set(package ${CMAKE_CURRENT_BINARY_DIR}/fugacity)
set_target_properties(_core PROPERTIES UNITY_BUILD ON LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH_USE_LINK_PATH ON)

if(SKBUILD)
  install(TARGETS _core DESTINATION fugacity)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/data DESTINATION fugacity)
else()
  file(MAKE_DIRECTORY ${package})
  file(GLOB sources CONFIGURE_DEPENDS fugacity/*.py)
  foreach(source IN LISTS sources ITEMS ${PROJECT_SOURCE_DIR}/data)
    cmake_path(GET source FILENAME name)
    file(CREATE_LINK ${source} ${package}/${name} SYMBOLIC)
  endforeach()
endif()
