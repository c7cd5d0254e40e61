# Everything that scripts/quickstart, scripts/test and `pip install .` need, for a machine on which you are not root:
#   micromamba create -f environment.yml && micromamba activate fugacity     (or conda, or mamba)
# For GPUs and MPI, use the cluster's own modules; docs/installation.md says how.
name: fugacity
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gcc >=11
  - gxx >=11
  - cmake >=3.22
  - ninja
  - hdf5 >=1.10.7 nompi*
  - fmt >=9
  - eigen >=3.4
  - libboost-headers
  - cli11
  - nlohmann_json
  - tomlplusplus
  - xxhash
  - zlib
  - gnuplot
  # The tests
  - gtest
  - gmock
  - rapidcheck
  - h5py
  # The Python module
  - python >=3.10
  - pip
  - numpy
  - pybind11
  - scikit-build-core
