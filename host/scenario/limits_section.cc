#include <fmt/core.h>

#include "host/scenario/sections.h"

namespace pathfront {
namespace {

constexpr Allowed angle_up_to(double most) {
  return {.low = 0, .high = most, .low_excluded = true};
}

Zone read_zone(const Entry& table, Vec3 origin) {
  table.allow_keys({"shape", "center", "radius", "x", "y", "top", "weight", "buffer"});
  constexpr std::array kShapes = {Shape::kCylinder, Shape::kBox, Shape::kSphere};
  Zone zone{.shape = kShapes.at(table["shape"].choice({"cylinder", "box", "sphere"}))};
  const auto refuse = [&table](std::initializer_list<std::string_view> keys) {
    for (const std::string_view key : keys) {
      if (table[key]) table[key].fail(fmt::format("does not apply to a {}", table["shape"].text()));
    }
  };
  if (zone.shape == Shape::kBox) {
    refuse({"center", "radius", "buffer"});
    const Interval x = table["x"].interval();
    const Interval y = table["y"].interval();
    if (x.low == x.high || y.low == y.high) table.fail("a box must have a width and a depth");
    zone.center = {(x.low + x.high) / 2, (y.low + y.high) / 2, 0};
    zone.half_x = (x.high - x.low) / 2;
    zone.half_y = (y.high - y.low) / 2;
  } else {
    const bool sphere = zone.shape == Shape::kSphere;
    refuse({"x", "y"});
    if (sphere) refuse({"top", "buffer"});
    const std::vector<double> center = table["center"].numbers(sphere ? "[x, y, z]" : "[x, y]");
    zone.center = {center[0], center[1], sphere ? center[2] : 0};
    zone.radius = table["radius"].number(kPositive);
  }
  zone.center = zone.center - origin;
  zone.top = table["top"].optional_number().value_or(zone.top);
  zone.weight = table["weight"].optional_number(kNotNegative).value_or(0);
  zone.buffer = table["buffer"].optional_number(kNotNegative).value_or(0);
  return zone;
}

}  // namespace

Limits read_limits(const Entry& root) {
  const Entry table = root["limits"];
  table.allow_keys({"clearance", "max_height", "ceiling", "altitude", "max_turn", "min_turn_radius",
                    "max_climb", "max_climb_change", "leg", "margin", "separation",
                    "separation_time"});
  Limits limits;
  limits.clearance = table["clearance"].optional_number(kNotNegative).value_or(0);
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
  limits.margin = table["margin"].optional_number(kNotNegative).value_or(0);
  return limits;
}

std::optional<Separation> read_separation(const Entry& root) {
  const Entry metres = root["limits"]["separation"];
  const Entry seconds = root["limits"]["separation_time"];
  if (!metres && !seconds) return std::nullopt;
  return Separation{metres.number(kNotNegative), seconds.optional_number(kPositive).value_or(1)};
}

std::vector<Zone> read_zones(const Entry& root, Vec3 origin) {
  std::vector<Zone> zones;
  for (const Entry& table : root["zone"].items(size_limits::kZones)) {
    zones.push_back(read_zone(table, origin));
  }
  return zones;
}

}  // namespace pathfront
