// Non-dominated sorting of 100,000 points. sorting_peer.py sets moocore beside it.

#include "algorithms/selection/sorting.h"
#include "bench/ratio.h"

namespace pathfront::bench {
namespace {

void sort_uniform_points(benchmark::State& state) {
  Columns points(state.range(0), 100'000);
  Random(Draw{.seed = 1}).fill({points.data(), points.data() + points.size()});
  Fronts fronts;
  while (state.KeepRunning()) fronts.sort(Scores{points});
}
BENCHMARK(sort_uniform_points)->DenseRange(2, 4)->Unit(benchmark::kMillisecond)->UseRealTime();

}  // namespace
}  // namespace pathfront::bench
