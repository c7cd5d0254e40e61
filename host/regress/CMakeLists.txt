add_library(fugacity_regress check_tables.cpp recompute.cpp reference.cpp)
target_link_libraries(fugacity_regress PUBLIC fugacity_campaign PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
set_target_properties(fugacity_regress PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(fugacity_regress PRIVATE -O1)
