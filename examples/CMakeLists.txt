# A project of its own that uses fugacity as a library: an installed one, or with -DFUGACITY_GIT=URL its source.
cmake_minimum_required(VERSION 3.22)
project(fugacity_example LANGUAGES CXX)

if(FUGACITY_GIT)
  include(FetchContent)
  FetchContent_Declare(fugacity GIT_REPOSITORY ${FUGACITY_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(fugacity)
else()
  find_package(fugacity 0.1 REQUIRED)
endif()

add_executable(pion pion.cpp)
target_link_libraries(pion PRIVATE fugacity::fugacity)
