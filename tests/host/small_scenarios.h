#pragma once

#include <string>

#include "host/scenario/scenario.h"

namespace pathfront::test {

/// One flight of 800 m past a hill, with a budget that takes milliseconds.
inline const std::string kHillScenario = R"(format = 1
model = "aawa"
[terrain]
kind = "flat"
size = [1000, 1000]
cell_size = 20
peaks = [{ center = [500, 500], spread = [120, 120], height = 150 }]
[[flight]]
start = [100, 500, 50]
goal = [900, 500, 50]
[path]
points = 2
samples = 21
[limits]
clearance = 30
max_turn = 45
max_climb = 45
altitude = [0, 400]
[algorithm]
name = "nsga2"
population = 40
evaluations = 800
)";

/// Two flights that swap ends. The objectives agree, so each front is the straight line alone.
inline const std::string kHeadOnScenario = R"(format = 1
model = "aawa"
[terrain]
kind = "flat"
size = [100, 100]
cell_size = 10
[[objective]]
terms = { length = 1 }
[[objective]]
terms = { detour = 1 }
[[flight]]
start = [10, 50, 50]
goal = [90, 50, 50]
speed = 4
[[flight]]
start = [90, 50, 50]
goal = [10, 50, 50]
speed = 4
[path]
points = 1
samples = 9
[limits]
clearance = 10
altitude = [20, 80]
separation = 10
separation_time = 1
[algorithm]
name = "nsga2"
population = 20
evaluations = 1600
)";

inline Scenario small_scenario(const std::string& text, std::vector<std::string> overrides = {}) {
  return load_scenario({"small.toml", text, "/", std::move(overrides)});
}

}  // namespace pathfront::test
