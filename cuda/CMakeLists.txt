add_library(fugacity_engine lattice/extents.cpp)
target_link_libraries(fugacity_engine PUBLIC fugacity_settings fmt::fmt)
