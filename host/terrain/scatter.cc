#include <fmt/core.h>

#include <algorithm>

#include "host/terrain/landscape.h"
#include "kernels/error.h"
#include "kernels/random.h"

namespace pathfront {
namespace {

/// The next feature, as a peak whose spreads are the two extents.
Peak draw_feature(const Scatter& scatter, const Landscape& landscape, bool first, Random& random) {
  constexpr Interval kInland{0.15, 0.85};
  constexpr Interval kMidway{0.35, 0.65};
  const auto within = [&random](Interval range) {
    return range.low + (range.high - range.low) * random.uniform();
  };
  const double east = within(first ? kMidway : kInland);
  const double north = first ? east : within(kInland);
  return {east * landscape.width, north * landscape.depth, within(scatter.extent),
          within(scatter.extent), first ? scatter.height.high : within(scatter.height)};
}

bool closer_than(double gap, const Block& a, const Block& b) {
  return std::max({a.x.low - b.x.high, b.x.low - a.x.high, a.y.low - b.y.high,
                   b.y.low - a.y.high}) < gap;
}

}  // namespace

void scatter_peaks(const Scatter& scatter, Landscape& landscape) {
  Random random(Draw{.seed = scatter.seed});
  for (int i = 0; i < scatter.count; ++i) {
    landscape.peaks.push_back(draw_feature(scatter, landscape, i == 0, random));
  }
}

void scatter_blocks(const Scatter& scatter, double gap, Landscape& landscape) {
  constexpr int kAttempts = 100'000;
  Random random(Draw{.seed = scatter.seed, .number = 1});
  int placed = 0;
  for (int attempt = 0; placed < scatter.count; ++attempt) {
    if (attempt == kAttempts) {
      throw InputError(fmt::format("only {} blocks fit; lower the count, side or gap", placed));
    }
    const auto [x, y, side_x, side_y, height] =
        draw_feature(scatter, landscape, attempt == 0, random);
    const Block block{{x - side_x / 2, x + side_x / 2}, {y - side_y / 2, y + side_y / 2}, height};
    const auto crowds = [&](const Block& other) { return closer_than(gap, block, other); };
    if (std::ranges::any_of(landscape.blocks, crowds)) continue;
    landscape.blocks.push_back(block);
    ++placed;
  }
}

}  // namespace pathfront
