cmake_minimum_required(VERSION 3.22)
project(fugacity VERSION 0.1.0 DESCRIPTION "Lattice QCD at finite temperature and density" LANGUAGES C CXX)

set(FUGACITY_CUDA AUTO CACHE STRING "Build the GPU engine: ON, OFF, or AUTO to do so if there is a CUDA toolkit")
option(FUGACITY_NATIVE_ONLY "Build the CPU engine only for this machine's instruction set" OFF)
option(FUGACITY_PORTABLE "Link CUDA statically, with code for every current GPU, as packages need" OFF)
option(FUGACITY_MPI "Use MPI if it is installed" ON)
option(FUGACITY_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(FUGACITY_WERROR "Treat compiler warnings as errors" OFF)

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(cuda)
add_subdirectory(host)
add_subdirectory(apps)
include(cmake/Install.cmake)

if(FUGACITY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
