#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string_view>

// The terms that objectives are made of, and the limits that a path must hold. Each has one
// descriptor in catalog.cc, and the rest of the program (scenario files, flags, help, messages,
// packing for the engines) loops over those. docs/models.md has the formulas, and docs/extending.md
// shows how to add one.

namespace pathfront {

struct Limits;
struct Problem;
struct Slack;

/// What the three genes of a free point mean.
enum class Encoding : std::uint8_t {
  kCartesian,   ///< x, y, z.
  kNavigation,  ///< Length, climb and turn (degrees) from the previous point and direction.
};

enum class Shape : std::uint8_t { kCylinder, kBox, kSphere };

/// A quantity of a path. An objective is a weighted sum of terms.
enum class Term : std::uint8_t {
  kLength,
  kDetour,
  kTerrainThreat,
  kPointThreat,
  kGroundThreat,
  kSphereThreat,
  kExposure,
  kZoneProximity,
  kHeightDeviation,
  kBending,
  kHeightSpread,
  kTurnSpread,
  kTerrainRisk,
  kTotalClimb,
  kZoneExposure,
  kTime,
  kEnergy,
};

/// Each layer of a problem (see `Layer`) is a term too. These are numbered after those above.
inline constexpr int kMostLayers = 16;
inline constexpr int kFirstLayerTerm = 128;

constexpr Term term_of_layer(int layer) { return static_cast<Term>(kFirstLayerTerm + layer); }
constexpr bool is_layer(Term term) { return static_cast<int>(term) >= kFirstLayerTerm; }
/// Its index in `Problem::layers`.
constexpr int layer_of(Term term) { return static_cast<int>(term) - kFirstLayerTerm; }

/// A condition that a feasible path meets.
enum class Limit : std::uint8_t {
  kClearance,
  kMaxHeight,
  kCeiling,
  kTurn,
  kTurnRadius,
  kClimb,
  kClimbChange,
  kLeg,
  kZones,
  kNoFly,
  kBounds,
  kWind,
  kRadio,  ///< Only the exact check measures it; see `Problem::radio`.
};
inline constexpr int kLimitCount = static_cast<int>(Limit::kRadio) + 1;

/// The part of a path on which a term or a limit is measured.
enum class Scope : std::uint8_t {
  kPath,       ///< The path as a whole.
  kFreePoint,  ///< Each point that the genes place. On a polyline these are the inner samples.
  kSample,     ///< Each point of the flown polyline, with the start and the goal.
  kLeg,        ///< Each straight line between two samples.
  kCorner,     ///< Each pair of consecutive legs.
};

/// What an engine must work out before it runs a formula, besides the positions of the samples.
/// It does so once for a path, and only if some term or limit of the problem asks.
enum class Reads : std::uint8_t {
  kPositions,      ///< Nothing more.
  kSampleHeights,  ///< The height of each sample above the ground.
  /// The least and greatest height of each leg above the ground, and its terrain risk. A limit
  /// gets the samples' heights in their place, unless `Limits::terrain_along_legs` is set.
  kLegClearance,
  kNearbyNodes,  ///< The terrain nodes within the clearance of each sample.
};

/// What a term's formula reads of the limits or the vehicle, which a problem must therefore set.
enum class Needs : std::uint8_t { kNothing, kClearance, kHeightBand, kMaxTurn, kPower };

/// What a term stands for. The "shortest" and the "safest" route of a front follow from it.
enum class Role : std::uint8_t {
  kShape,   ///< Smoothness or steadiness, which is neither of the others.
  kTravel,  ///< A cost of getting there.
  kRisk,    ///< Nearness to the ground or to a zone.
};

enum class Unit : std::uint8_t { kNone, kMetres, kDegrees, kSeconds, kWattHours, kMetresASecond };

struct TermInfo {
  Term term;
  std::string_view name;  ///< Its key in an objective's `terms`.
  Needs needs = Needs::kNothing;
  std::string_view summary;
  Role role = Role::kShape;
  Unit unit = Unit::kNone;
  Scope scope = Scope::kPath;
  /// Whether the term is a plain sum over its scope, so that the parts of a path can be costed
  /// one at a time. A mean or a standard deviation is not.
  bool additive = false;
  Reads reads = Reads::kPositions;
  /// Whether it ranks routes as their length does. "Shortest" prefers it to other costs of travel.
  bool measures_distance = false;
};

/// Which side of its bound a limit allows.
enum class Sense : std::uint8_t { kAtLeast, kAtMost };

/// How a user sets a limit.
struct LimitSetting {
  enum class Form : std::uint8_t { kNone, kNumber, kInterval, kFiles, kPlaces };

  Form form = Form::kNone;
  std::string_view key;    ///< In a scenario's `[limits]`. With a flag, also the Python argument.
  std::string_view flag;   ///< Of `plan` and `verify`; empty if only a scenario can set it.
  std::string_view label;  ///< What a sentence calls the bound.
  std::string_view help;
  /// The range of valid values.
  double low = std::numeric_limits<double>::lowest();
  double high = std::numeric_limits<double>::max();
  bool low_excluded = false;
  /// The default in models that are meant to be flown, such as `route`. Others have none.
  std::optional<double> operational_default;
};

/// Where `Limits` keeps a bound. Both functions are null for a limit with no number of its own.
struct LimitField {
  std::optional<double> (*get)(const Limits&) = nullptr;
  void (*set)(Limits&, std::optional<double>) = nullptr;
};

struct LimitInfo {
  Limit limit;
  std::string_view name;  ///< In messages, and as a column of scores.
  Scope scope;
  Reads reads = Reads::kPositions;
  Sense sense = Sense::kAtMost;
  Unit unit = Unit::kMetres;
  std::string_view datum;  ///< What a value is measured from, as in "12 m above ground".
  LimitSetting setting;
  LimitField field;
  double Slack::* slack = nullptr;  ///< How much stricter a search is; null for not at all.
  /// Whether a problem checks the limit. If null, it does so whenever the bound has a value.
  bool (*applies)(const Problem&) = nullptr;

  /// The bound that `limits` sets, if any.
  std::optional<double> bound(const Limits& limits) const {
    return field.get != nullptr ? field.get(limits) : std::nullopt;
  }
};

/// Every term but the layers, in the order of `Term`.
std::span<const TermInfo> term_catalog();
/// Every limit, in the order of `Limit`.
std::span<const LimitInfo> limit_catalog();

const TermInfo& info_of(Term term);
const LimitInfo& info_of(Limit limit);

std::string_view name_of(Term term);
std::string_view name_of(Limit limit);
/// As it follows a number in a sentence: "m", "degrees" and so on, or nothing.
std::string_view name_of(Unit unit);

}  // namespace pathfront
