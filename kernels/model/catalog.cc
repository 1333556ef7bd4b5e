#include "kernels/model/catalog.h"

#include <algorithm>
#include <array>
#include <type_traits>

#include "kernels/model/problem.h"

namespace pathfront {
namespace {

using Form = LimitSetting::Form;

/// Reads and writes a member of `Limits`. One that cannot be left without a value is then 0.
template <auto kMember>
constexpr LimitField kField = {
    [](const Limits& limits) -> std::optional<double> { return limits.*kMember; },
    [](Limits& limits, std::optional<double> value) {
      if constexpr (std::is_same_v<decltype(kMember), double Limits::*>) {
        limits.*kMember = value.value_or(0);
      } else {
        limits.*kMember = value;
      }
    }};

/// Only the low end of `Limits::leg` is a limit.
constexpr LimitField kShortestLegField = {
    [](const Limits& limits) { return limits.leg ? std::optional(limits.leg->low) : std::nullopt; },
    [](Limits& limits, std::optional<double> value) {
      const double longest = limits.leg ? limits.leg->high : value.value_or(0);
      limits.leg = value ? std::optional(Interval{*value, longest}) : std::nullopt;
    }};

// clang-format off
constexpr auto kTerms = std::to_array<TermInfo>({
    {.term = Term::kLength, .name = "length", .summary = "the sum of the legs",
     .role = Role::kTravel, .unit = Unit::kMetres, .scope = Scope::kLeg, .additive = true,
     .measures_distance = true},
    {.term = Term::kDetour, .name = "detour", .summary = "1 - straight distance / length",
     .role = Role::kTravel, .scope = Scope::kPath, .measures_distance = true},
    {.term = Term::kTerrainThreat, .name = "terrain_threat", .needs = Needs::kClearance,
     .summary = "inverse-square nearness of every sample to the terrain nodes within the clearance",
     .role = Role::kRisk, .scope = Scope::kSample, .additive = true, .reads = Reads::kNearbyNodes},
    {.term = Term::kPointThreat, .name = "point_threat", .needs = Needs::kClearance,
     .summary = "inverse-square nearness of every free point to the eight terrain nodes around it",
     .role = Role::kRisk, .scope = Scope::kFreePoint, .additive = true},
    {.term = Term::kGroundThreat, .name = "ground_threat", .needs = Needs::kClearance,
     .summary = "clearance / height above ground, summed over the samples", .role = Role::kRisk,
     .scope = Scope::kSample, .additive = true, .reads = Reads::kSampleHeights},
    {.term = Term::kSphereThreat, .name = "sphere_threat",
     .summary = "weight / distance, summed over spheres and samples", .role = Role::kRisk,
     .scope = Scope::kSample, .additive = true},
    {.term = Term::kExposure, .name = "exposure",
     .summary = "weight / squared distance, summed over zones and samples", .role = Role::kRisk,
     .scope = Scope::kSample, .additive = true},
    {.term = Term::kZoneProximity, .name = "zone_proximity",
     .summary = "how far the legs reach into the buffers around cylinders, on average",
     .role = Role::kRisk, .scope = Scope::kLeg},
    {.term = Term::kHeightDeviation, .name = "height_deviation", .needs = Needs::kHeightBand,
     .summary = "how far the free points are from the middle of the height band, on average",
     .role = Role::kShape, .scope = Scope::kFreePoint, .reads = Reads::kSampleHeights},
    {.term = Term::kBending, .name = "bending",
     .summary = "the mean angle between legs / 180 degrees", .role = Role::kShape,
     .scope = Scope::kCorner},
    {.term = Term::kHeightSpread, .name = "height_spread",
     .summary = "the standard deviation of the samples' altitudes / their range",
     .role = Role::kShape, .scope = Scope::kPath},
    {.term = Term::kTurnSpread, .name = "turn_spread", .needs = Needs::kMaxTurn,
     .summary = "the standard deviation of the turns / the greatest turn allowed",
     .role = Role::kShape, .scope = Scope::kPath},
    {.term = Term::kTerrainRisk, .name = "terrain_risk", .needs = Needs::kClearance,
     .summary = "(clearance / height above ground) squared, integrated along the whole path",
     .role = Role::kRisk, .unit = Unit::kMetres, .scope = Scope::kLeg, .additive = true,
     .reads = Reads::kLegClearance},
    {.term = Term::kTotalClimb, .name = "total_climb", .summary = "the sum of all ascents",
     .role = Role::kTravel, .unit = Unit::kMetres, .scope = Scope::kLeg, .additive = true},
    {.term = Term::kZoneExposure, .name = "zone_exposure",
     .summary = "weighted nearness of the zones, integrated along the whole path",
     .role = Role::kRisk, .unit = Unit::kMetres, .scope = Scope::kLeg, .additive = true},
    {.term = Term::kTime, .name = "time",
     .summary = "the flight time, for the vehicle's speeds and the wind", .role = Role::kTravel,
     .unit = Unit::kSeconds, .scope = Scope::kLeg, .additive = true},
    {.term = Term::kEnergy, .name = "energy", .needs = Needs::kPower,
     .summary = "what the flight takes from the battery", .role = Role::kTravel,
     .unit = Unit::kWattHours, .scope = Scope::kLeg, .additive = true},
});

constexpr auto kLimits = std::to_array<LimitInfo>({
    {.limit = Limit::kClearance, .name = "clearance", .scope = Scope::kLeg,
     .reads = Reads::kLegClearance, .sense = Sense::kAtLeast, .datum = "above ground",
     .setting = {.form = Form::kNumber, .key = "clearance", .flag = "--clearance",
                 .label = "clearance", .help = "The least height above ground", .low = 0,
                 .operational_default = 30},  // Above most trees.
     .field = kField<&Limits::clearance>, .slack = &Slack::clearance},

    {.limit = Limit::kMaxHeight, .name = "max_height", .scope = Scope::kLeg,
     .reads = Reads::kLegClearance, .datum = "above ground",
     .setting = {.form = Form::kNumber, .key = "max_height", .flag = "--max-height",
                 .label = "max height", .help = "The greatest height above ground"},
     .field = kField<&Limits::max_height>, .slack = &Slack::max_height},

    {.limit = Limit::kCeiling, .name = "ceiling", .scope = Scope::kSample,
     .datum = "above sea level",
     .setting = {.form = Form::kNumber, .key = "ceiling", .flag = "--ceiling",
                 .label = "ceiling", .help = "The greatest altitude above sea level"},
     .field = kField<&Limits::ceiling>, .slack = &Slack::ceiling},

    {.limit = Limit::kTurn, .name = "turn", .scope = Scope::kCorner, .unit = Unit::kDegrees,
     .setting = {.form = Form::kNumber, .key = "max_turn",
                 .label = "max turn", .help = "The greatest change of heading at a corner",
                 .low = 0, .high = 180, .low_excluded = true},
     .field = kField<&Limits::max_turn>, .slack = &Slack::angle},

    {.limit = Limit::kTurnRadius, .name = "turn_radius", .scope = Scope::kCorner,
     .sense = Sense::kAtLeast,
     .setting = {.form = Form::kNumber, .key = "min_turn_radius", .flag = "--min-turn-radius",
                 .label = "min turn radius", .help = "The tightest turn", .low = 0},
     .field = kField<&Limits::min_turn_radius>},

    {.limit = Limit::kClimb, .name = "climb", .scope = Scope::kLeg, .unit = Unit::kDegrees,
     .setting = {.form = Form::kNumber, .key = "max_climb", .flag = "--max-climb",
                 .label = "max climb", .help = "The steepest climb or descent",
                 .low = 0, .high = 90, .low_excluded = true},
     .field = kField<&Limits::max_climb>, .slack = &Slack::angle},

    {.limit = Limit::kClimbChange, .name = "climb_change", .scope = Scope::kCorner,
     .unit = Unit::kDegrees,
     .setting = {.form = Form::kNumber, .key = "max_climb_change",
                 .label = "max change of climb", .help = "The greatest change of climb at a corner",
                 .low = 0, .high = 180, .low_excluded = true},
     .field = kField<&Limits::max_climb_change>, .slack = &Slack::angle},

    {.limit = Limit::kLeg, .name = "leg", .scope = Scope::kLeg, .sense = Sense::kAtLeast,
     .setting = {.form = Form::kInterval, .key = "leg", .label = "min leg",
                 .help = "The shortest leg, and the longest that navigation genes make", .low = 0},
     .field = kShortestLegField, .slack = &Slack::length},

    {.limit = Limit::kZones, .name = "zones", .scope = Scope::kLeg, .sense = Sense::kAtLeast,
     .setting = {.form = Form::kNumber, .key = "margin", .flag = "--margin",
                 .label = "margin", .help = "Kept sideways from terrain and zones", .low = 0,
                 .operational_default = 5},  // More than a satellite receiver's usual error.
     .field = kField<&Limits::margin>, .slack = &Slack::margin,
     .applies = [](const Problem& problem) { return !problem.zones.empty(); }},

    // Polygons are kept at the same margin as zones.
    {.limit = Limit::kNoFly, .name = "no_fly", .scope = Scope::kLeg, .sense = Sense::kAtLeast,
     .setting = {.form = Form::kFiles, .key = "no_fly", .flag = "--no-fly",
                 .help = "Zones: GeoJSON, KML, KMZ, shapefile, GeoPackage, ED-269, ED-318, OpenAir "
                         "or a fence"},
     .applies = [](const Problem& problem) { return problem.polygons != nullptr; }},

    {.limit = Limit::kBounds, .name = "bounds", .scope = Scope::kSample, .datum = "off the map",
     .setting = {.help = "The path stays on the map"},
     .applies = [](const Problem&) { return true; }},

    {.limit = Limit::kWind, .name = "wind", .scope = Scope::kLeg, .unit = Unit::kMetresASecond,
     .setting = {.help = "The wind is weaker than the airspeed"},
     .applies = [](const Problem& problem) {
       return problem.wind.strongest() >= problem.performance.wind_limit();
     }},

    // A search holds it as a part of the clearance, so the engines have no check of their own.
    {.limit = Limit::kRadio, .name = "radio", .scope = Scope::kLeg,
     .setting = {.form = Form::kPlaces, .key = "radio", .flag = "--radio",
                 .help = "A radio station, of which one must always be in sight"},
     .applies = [](const Problem&) { return false; }},
});
// clang-format on

constexpr auto kLayerTerms = [] {
  std::array<TermInfo, kMostLayers> terms{};
  for (int layer = 0; layer < kMostLayers; ++layer) {
    terms[layer] = {.term = term_of_layer(layer),
                    .name = "layer",
                    .summary = "a raster's value, integrated along the ground track",
                    .role = Role::kRisk,
                    .scope = Scope::kLeg,
                    .additive = true};
  }
  return terms;
}();

template <class Table, class Member>
constexpr bool follows_enum(const Table& table, Member enumerator) {
  for (std::size_t i = 0; i < table.size(); ++i) {
    if (static_cast<std::size_t>(table[i].*enumerator) != i) return false;
  }
  return true;
}
static_assert(follows_enum(kTerms, &TermInfo::term), "kTerms must be in the order of Term");
static_assert(follows_enum(kLimits, &LimitInfo::limit), "kLimits must be in the order of Limit");
static_assert(std::ranges::none_of(kLimits,
                                   [](const LimitInfo& info) {
                                     return info.unit == Unit::kDegrees &&
                                            info.sense == Sense::kAtLeast;
                                   }),
              "Problem::enforced_bound takes a limit on an angle to be an upper bound");
static_assert(kLimits.size() == kLimitCount, "kLimitCount must count to the last Limit");

}  // namespace

std::span<const TermInfo> term_catalog() { return kTerms; }
std::span<const LimitInfo> limit_catalog() { return kLimits; }

const TermInfo& info_of(Term term) {
  return is_layer(term) ? kLayerTerms.at(layer_of(term))
                        : kTerms.at(static_cast<std::size_t>(term));
}
const LimitInfo& info_of(Limit limit) { return kLimits.at(static_cast<std::size_t>(limit)); }

std::string_view name_of(Term term) { return info_of(term).name; }
std::string_view name_of(Limit limit) { return info_of(limit).name; }
std::string_view name_of(Unit unit) {
  switch (unit) {
    case Unit::kMetres:
      return "m";
    case Unit::kDegrees:
      return "degrees";
    case Unit::kSeconds:
      return "s";
    case Unit::kWattHours:
      return "Wh";
    case Unit::kMetresASecond:
      return "m/s";
    case Unit::kNone:
      break;
  }
  return "";
}

}  // namespace pathfront
