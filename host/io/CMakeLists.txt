add_library(fugacity_io atomic_file.cpp boundary_phases.cpp bridge_text.cpp field_name.cpp file_listing.cpp
                        gauge_file.cpp gauge_search.cpp gzip_stream.cpp hash.cpp hdf5.cpp
                        hdf5_library.cpp hdf5_reader.cpp hdf5_writer.cpp ildg.cpp input_file.cpp lime.cpp link_layout.cpp
                        measurement_file.cpp milc.cpp
                        natural_order.cpp nersc.cpp nersc_header.cpp number_text.cpp
                        openqcd.cpp text_file.cpp)
target_link_libraries(fugacity_io PUBLIC fugacity_engine PRIVATE HDF5::HDF5 ZLIB::ZLIB ${XXHASH_LIBRARY})
target_include_directories(fugacity_io SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
# Compiled apart, these small files would spend most of their time on the same standard headers.
set_target_properties(fugacity_io PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
