find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_subdirectory(cuda)
add_subdirectory(host/io)
add_subdirectory(host/analysis)
