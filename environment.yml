# What builds and tests pathfront on any Linux system. README.md has the commands.
name: pathfront
channels:
  - conda-forge
dependencies:
  - gxx
  - cmake
  - ninja
  - cli11
  - cpp-httplib>=0.43  # For `serve`, which also needs Leaflet: see docs/commands.md.
  - eigen
  - fmt
  - libgdal-core
  - libgdal-netcdf
  - libhwy
  - nanoflann
  - nlohmann_json
  - proj-data  # Large. Only heights above the ellipsoid and some national datums need it.
  - tbb-devel
  - three.js
  - tomlplusplus
  - python
  - pip
  - numpy
  - pybind11
  - gmock
  - gtest
  - pytest
