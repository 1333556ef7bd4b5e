#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "host/scenario/sections.h"

namespace pathfront {
namespace {

/// The keys of `[limits]` that are not the bound of a limit.
constexpr auto kOtherLimitKeys = std::to_array<std::string_view>(
    {"altitude", "separation", "separation_time", "continuous", "terrain_margin"});

Allowed range_of(const LimitSetting& setting) {
  return {std::max(setting.low, Allowed().low), std::min(setting.high, Allowed().high),
          setting.low_excluded};
}

void read_bound(const Entry& table, const LimitInfo& info, const Model& model, Limits& limits) {
  const Entry entry = table[info.setting.key];
  const Allowed range = range_of(info.setting);
  std::optional<double> bound = info.unit == Unit::kMetres
                                    ? entry.optional_quantity(Quantity::kLength, range)
                                    : entry.optional_number(range);
  if (!bound && model.operational) bound = info.setting.operational_default;
  if (info.sense == Sense::kAtLeast && bound == 0) bound.reset();  // Every path meets that.
  info.field.set(limits, bound);
}

void read_margins(const Entry& table, const Model& model, Limits& limits) {
  const bool continuous = table["continuous"] ? table["continuous"].flag() : model.operational;
  limits.terrain_along_legs = continuous;
  limits.zones_along_legs = continuous || model.zones_along_legs;
  limits.terrain_margin = table["terrain_margin"]
                              .optional_quantity(Quantity::kLength, kNotNegative)
                              .value_or(model.operational && continuous ? limits.margin : 0);
  if (limits.terrain_margin > 0 && !continuous) {
    table["terrain_margin"].fail("needs limits.continuous = true");
  }
}

}  // namespace

Limits read_limits(const Entry& root, const Model& model) {
  const Entry table = root["limits"];
  std::vector<std::string_view> keys;
  for (const LimitInfo& info : limit_catalog()) {
    if (!info.setting.key.empty()) keys.push_back(info.setting.key);
  }
  keys.insert(keys.end(), kOtherLimitKeys.begin(), kOtherLimitKeys.end());
  table.allow_keys(keys);

  Limits limits;
  for (const LimitInfo& info : limit_catalog()) {
    if (info.setting.form == LimitSetting::Form::kNumber) read_bound(table, info, model, limits);
  }
  if (limits.max_height && *limits.max_height <= limits.clearance) {
    table["max_height"].fail(fmt::format("must be above the clearance of {} m", limits.clearance));
  }
  if (const Entry leg = table["leg"]) {
    limits.leg = leg.interval(range_of(info_of(Limit::kLeg).setting));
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
  return Separation{metres.quantity(Quantity::kLength, kNotNegative),
                    seconds.optional_quantity(Quantity::kTime, kPositive).value_or(1)};
}

}  // namespace pathfront
