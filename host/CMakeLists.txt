add_subdirectory(statistics)
add_subdirectory(io)
add_subdirectory(analysis)
