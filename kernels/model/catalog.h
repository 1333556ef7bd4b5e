#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace pathfront {

/// What an objective can be made of. docs/models.md has the formulas.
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
};

/// What a path can fail.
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
  kBounds,
};

/// The limits that a term's formula reads, and that a problem must therefore set.
enum class Needs : std::uint8_t { kNothing, kClearance, kHeightBand, kMaxTurn };

struct TermInfo {
  Term term;
  std::string_view name;
  Needs needs;
  std::string_view summary;
};

/// Every term, in the order of `Term`.
std::span<const TermInfo> term_catalog();

std::string_view name_of(Term term);
std::string_view name_of(Limit limit);

}  // namespace pathfront
