# The headers that are installed. Each keeps its path and its names in later versions, so add one
# only on purpose. Installing fails if one of them includes a header that is not listed here.

# The intended interface: docs/library.md describes it, and pathfront.h brings in all of it.
set(interface_headers
  host/api/pathfront/pathfront.h
  host/version.h
  # Scenarios and plans.
  host/scenario/coordinates.h
  host/scenario/mission.h
  host/scenario/scenario.h
  host/scenario/vehicle.h
  host/terrain/georeference.h
  host/planning/evaluation.h
  host/planning/minimize.h
  host/planning/plan.h
  host/planning/planner.h
  host/results/result_folder.h
  # Studies.
  host/study/own_parts.h
  host/study/run_study.h
  # Missions and the exact check.
  host/missions/export.h
  host/missions/mission_check.h
  host/missions/mission_file.h
  host/verification/verification.h
  host/zones/area.h
  # Algorithms and indicators.
  algorithms/algorithm.h
  algorithms/driver.h
  algorithms/registry.h
  algorithms/selection/crowded_survival.h
  algorithms/selection/mating.h
  algorithms/indicators/indicators.h
  algorithms/indicators/statistics.h
  # Problems and engines.
  algorithms/problems/box_problem.h
  algorithms/problems/test_problems.h
  kernels/backends.h
  kernels/engine.h
  kernels/error.h
  kernels/population.h
  kernels/random.h
  kernels/state_visitor.h
  kernels/model/catalog.h
  kernels/model/draw.h
  kernels/model/polygon.h
  kernels/model/problem.h
  kernels/model/search_space.h
  kernels/model/terrain.h
  kernels/model/travel.h
  kernels/model/variation.h
  kernels/model/vec3.h)

# Only kept: version 0.1.0 installed these, or a header above includes them. New programs should
# not use them directly.
set(kept_headers
  host/built_in.h
  host/embedded_file.h
  host/flight/flight_model.h
  host/missions/mission_tracks.h
  kernels/gene_store.h
  algorithms/selection/crowding.h
  algorithms/selection/distinct_points.h
  algorithms/selection/dominance.h
  algorithms/selection/dominance_sums.h
  algorithms/selection/dominators.h
  algorithms/selection/joined.h
  algorithms/selection/keys.h
  algorithms/selection/sorting.h
  algorithms/selection/staircases.h
  algorithms/selection/survival.h)
