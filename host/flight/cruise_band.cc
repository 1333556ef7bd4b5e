#include "host/flight/cruise_band.h"

#include <algorithm>
#include <cmath>

#include "host/flight/directions.h"
#include "host/flight/steps.h"
#include "host/flight/track_check.h"

namespace pathfront {
namespace {

constexpr double kBandInset = 10;  // In metres. It also covers what lies between samples.

}  // namespace

CruiseBand::CruiseBand(const Vehicle& vehicle, const Problem& problem)
    : searched_(on_radio_floor(with_room_for(vehicle, problem))),
      gradient_(0.85 * std::tan(radians(std::min(limits().max_climb.value_or(90), 45.0)))) {}

std::optional<Interval> CruiseBand::at(Vec3 place) const {
  if (beyond_map(*searched_.terrain, place) > 0) return std::nullopt;
  const std::optional<double> ground = searched_.terrain->ground(place.x, place.y);
  const std::optional<double> floor = searched_.floor_or_terrain().ground(place.x, place.y);
  if (!ground || !floor) return std::nullopt;
  const double low = *floor + limits().clearance + searched_.slack.clearance;
  const double high =
      std::min(*ground + limits().max_height.value_or(HUGE_VAL) - searched_.slack.max_height,
               limits().ceiling.value_or(HUGE_VAL));
  if (low >= high) return std::nullopt;
  const double inset = std::min(kBandInset, (high - low) / 3);
  return Interval{low + inset, high - inset};
}

std::optional<Interval> CruiseBand::on_circle(Vec3 centre, double top) const {
  constexpr int kRings = 4;
  constexpr int kSpokes = 24;
  const FlightModel widest{.autopilot = Autopilot::kArduPilot};
  const double radius = widest.loiter_radius(circle_radius(limits()), top);
  std::optional<Interval> band = at(centre);
  for (int sample = 0; band && sample < kRings * kSpokes; ++sample) {
    const int ring = 1 + sample / kSpokes;
    const std::optional<Interval> here =
        at(centre + turned_left({radius * ring / kRings, 0, 0}, radians(360.0 * sample / kSpokes)));
    if (!here) return std::nullopt;
    // A circle is flown at its altitude, so it needs no room for early changes.
    band->low = std::max(band->low, here->low - searched_.slack.clearance);
    band->high = std::min(band->high, here->high + searched_.slack.max_height);
  }
  return band && band->low <= band->high ? band : std::nullopt;
}

std::optional<double> CruiseBand::end_of_leg(Vec3 from, Vec3 to) const {
  constexpr int kSamples = 12;
  const double reach = gradient_ * horizontal_norm(to - from);
  Interval ends{from.z - reach, from.z + reach};
  for (int sample = 1; sample <= kSamples; ++sample) {
    const double fraction = 1.0 * sample / kSamples;
    const std::optional<Interval> band = at(between(from, to, fraction));
    if (!band) return std::nullopt;
    const double give = sample < kSamples ? kBandInset : 0;
    ends.low = std::max(ends.low, from.z + (band->low - give - from.z) / fraction);
    ends.high = std::min(ends.high, from.z + (band->high + give - from.z) / fraction);
  }
  if (ends.low > ends.high) return std::nullopt;
  return std::clamp(to.z, ends.low, ends.high);
}

CruiseBand::WayOut CruiseBand::way_out(Vec3 from, Vec3 target) const {
  constexpr double kLookAhead = 2500;
  constexpr double kStride = 40;
  const double distance = horizontal_norm(target - from);
  const double least = std::max(from.z, target.z - gradient_ * distance);
  const auto samples = static_cast<int>(std::min(distance, kLookAhead) / kStride);
  const Vec3 ahead = direction_to(from, target);
  WayOut best{ahead, HUGE_VAL};
  for (const double angle : {0, 15, -15, 30, -30, 45, -45}) {
    WayOut way{turned_left(ahead, radians(angle)), least};
    for (int sample = 1; sample <= samples && way.altitude < best.altitude; ++sample) {
      const std::optional<Interval> band = at(from + sample * kStride * way.direction);
      way.altitude =
          std::max(way.altitude, band ? band->low - gradient_ * sample * kStride : HUGE_VAL);
    }
    if (way.altitude < best.altitude) best = way;
  }
  // Where no straight way is open, height would not help.
  return std::isfinite(best.altitude) ? best : WayOut{ahead, least};
}

}  // namespace pathfront
