# Sets FUGACITY_CARDS to the compute capabilities of this machine's GPUs, such as 80;90.
include_guard()
execute_process(COMMAND nvidia-smi --query-gpu=compute_cap --format=csv,noheader OUTPUT_VARIABLE FUGACITY_CARDS ERROR_QUIET)
string(REGEX MATCHALL "(^|\n)[0-9]+\\.[0-9]" FUGACITY_CARDS "${FUGACITY_CARDS}")
string(REGEX REPLACE "[.\n]" "" FUGACITY_CARDS "${FUGACITY_CARDS}")
