#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/scenario/sections.h"

namespace pathfront {
namespace {

constexpr Allowed angle_up_to(double most) {
  return {.low = 0, .high = most, .low_excluded = true};
}

/// The defaults of an operational model, in metres: above most trees, and clear of a satellite
/// receiver's usual error.
constexpr double kOperationalClearance = 30;
constexpr double kOperationalMargin = 5;

void read_margins(const Entry& table, const Model& model, Limits& limits) {
  const bool continuous = table["continuous"] ? table["continuous"].flag() : model.operational;
  limits.terrain_along_legs = continuous;
  limits.zones_along_legs = continuous || model.zones_along_legs;
  limits.margin = table["margin"]
                      .optional_number(kNotNegative)
                      .value_or(model.operational ? kOperationalMargin : 0);
  limits.terrain_margin = table["terrain_margin"]
                              .optional_number(kNotNegative)
                              .value_or(model.operational && continuous ? limits.margin : 0);
  if (limits.terrain_margin > 0 && !continuous) {
    table["terrain_margin"].fail("needs limits.continuous = true");
  }
}

}  // namespace

Limits read_limits(const Entry& root, const Model& model) {
  const Entry table = root["limits"];
  table.allow_keys({"clearance", "max_height", "ceiling", "altitude", "max_turn", "min_turn_radius",
                    "max_climb", "max_climb_change", "leg", "margin", "separation",
                    "separation_time", "continuous", "terrain_margin", "no_fly"});
  Limits limits;
  limits.clearance = table["clearance"]
                         .optional_number(kNotNegative)
                         .value_or(model.operational ? kOperationalClearance : 0);
  limits.max_height = table["max_height"].optional_number();
  if (limits.max_height && *limits.max_height <= limits.clearance) {
    table["max_height"].fail(fmt::format("must be above the clearance of {} m", limits.clearance));
  }
  limits.ceiling = table["ceiling"].optional_number();
  limits.max_turn = table["max_turn"].optional_number(angle_up_to(180));
  limits.max_climb = table["max_climb"].optional_number(angle_up_to(90));
  limits.max_climb_change = table["max_climb_change"].optional_number(angle_up_to(180));
  if (const auto radius = table["min_turn_radius"].optional_number(kNotNegative); radius > 0) {
    limits.min_turn_radius = radius;
  }
  if (const Entry leg = table["leg"]) {
    limits.leg = leg.interval(kNotNegative);
    if (limits.leg->high == 0) leg.fail("must allow a leg some length");
  }
  read_margins(table, model, limits);
  return limits;
}

Limits tightened_for_scale(Limits limits, ScaleRange scale) {
  const double least = std::min(scale.least, 1.0);
  limits.margin /= least;
  limits.terrain_margin /= least;
  if (limits.max_climb && *limits.max_climb < 90) {
    limits.max_climb = degrees(std::atan(least * std::tan(radians(*limits.max_climb))));
  }
  // A circle of the frame is an ellipse on the ground, whose tightest radius is minor² / major.
  if (limits.min_turn_radius) {
    *limits.min_turn_radius *= std::max(scale.most / (scale.least * scale.least), 1.0);
  }
  return limits;
}

std::optional<Separation> read_separation(const Entry& root) {
  const Entry metres = root["limits"]["separation"];
  const Entry seconds = root["limits"]["separation_time"];
  if (!metres && !seconds) return std::nullopt;
  return Separation{metres.number(kNotNegative), seconds.optional_number(kPositive).value_or(1)};
}

}  // namespace pathfront
