#include "host/flight/hidden_parts.h"

#include <algorithm>

#include "host/polyline.h"

namespace pathfront {
namespace {

/// The ways of flying a leg of 10 km part by about this many metres.
constexpr double kSameTrack = 2;

bool touches(Vec3 point, const Breach& part) {
  return distance_from_leg(point, part.position, part.until) <= kSameTrack;
}

/// Parts that meet at an angle, such as the climb and the way home of a return, stay apart.
bool can_join(const Breach& a, const Breach& b) {
  const Vec3 first = a.until - a.position;
  const Vec3 second = b.until - b.position;
  return a.no_data == b.no_data && dot(first, second) >= 0.5 * norm(first) * norm(second) &&
         (touches(b.position, a) || touches(a.position, b));
}

}  // namespace

void HiddenParts::add(Breach part) {
  std::vector<Breach>& parts = by_item_[{part.leg, part.jumped_from}];
  const auto found =
      std::ranges::find_if(parts, [&](const Breach& old) { return can_join(old, part); });
  if (found == parts.end()) return parts.push_back(part);
  const Vec3 ahead = (found->until - found->position) + (part.until - part.position);
  if (dot(part.position - found->position, ahead) < 0) found->position = part.position;
  if (dot(part.until - found->until, ahead) > 0) found->until = part.until;
  found->value = std::max(found->value, part.value);
}

bool HiddenParts::covers(const Breach& breach) const {
  const auto found = by_item_.find({breach.leg, breach.jumped_from});
  return found != by_item_.end() && std::ranges::any_of(found->second, [&](const Breach& part) {
           return part.value + kSameTrack >= breach.value;
         });
}

std::vector<Breach> HiddenParts::parts() const {
  std::vector<Breach> all;
  for (const auto& [item, parts] : by_item_) all.insert(all.end(), parts.begin(), parts.end());
  return all;
}

}  // namespace pathfront
