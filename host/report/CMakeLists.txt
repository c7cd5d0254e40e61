add_library(
  fugacity_report
  baseline_figures.cpp
  correlator_records.cpp
  ensemble_figures.cpp
  figure.cpp
  gnuplot.cpp
  heavy_quark_figures.cpp
  page.cpp
  paper_comparison.cpp
  plain_text.cpp
  records.cpp
  report.cpp
  report_directory.cpp
  run_health.cpp
  scale_records.cpp
  scale_section.cpp
  scan.cpp
  scan_figures.cpp
  stored_histories.cpp)
target_link_libraries(fugacity_report PUBLIC fugacity_analysis fugacity_campaign)
# Nothing here is a hot path.
set_target_properties(fugacity_report PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(fugacity_report PRIVATE -O0)
