#include "host/scenario/models.h"

#include <string>

namespace pathfront {
namespace {

Objective single_term(Term term) { return {std::string(name_of(term)), {{term}}}; }

}  // namespace

std::span<const Model> model_table() {
  using enum Term;
  static const std::vector<Model> kModels = {
      {.name = "aawa",
       .objectives = {single_term(kLength), single_term(kTerrainThreat)},
       .points = 4,
       .graded_violation = false,  // Eq. 16 only counts.
       .algorithm = "moead-aawa",
       .population = 20,
       .iterations = 500},
      {.name = "appms",
       .objectives = {single_term(kLength), {"terrain_threat", {{kPointThreat}}}},
       .points = 100,
       .algorithm = "appms",
       .population = 20,
       .iterations = 200},
      {.name = "nmopso",
       .objectives = {single_term(kDetour), single_term(kZoneProximity),
                      single_term(kHeightDeviation), single_term(kBending)},
       .points = 10,
       .encoding = Encoding::kNavigation,
       .zones_along_legs = true,
       .algorithm = "nmopso",
       .population = 100,
       .iterations = 500},
      {.name = "tskac",
       .objectives = {{"energy", {{kDetour, 100}, {kHeightSpread, 50}, {kTurnSpread, 20}}},
                      single_term(kExposure)},
       .points = 4,
       .algorithm = "tskac-nsga2",
       .population = 80,
       .iterations = 800},
      {.name = "tscea",
       .objectives = {single_term(kLength), {"threat", {{kGroundThreat}, {kSphereThreat}}}},
       .points = 11,
       .algorithm = "tscea",
       .population = 100,
       .iterations = 500},
      {.name = "route",
       .objectives = {single_term(kLength), single_term(kTerrainRisk)},
       .operational = true,
       .algorithm = "guided"},
      // The scenario lists the objectives.
      {.name = "custom", .points = 4, .algorithm = "nsga2", .population = 100, .iterations = 500},
  };
  return kModels;
}

}  // namespace pathfront
