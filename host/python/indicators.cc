// The quality indicators and the significance tests. The package has checked shapes and values.

#include "host/python/indicators.h"

#include "algorithms/indicators/indicators.h"
#include "algorithms/indicators/statistics.h"

namespace pathfront::python {
namespace {

using Sample = std::vector<double>;

template <double (*kIndicator)(const Points&)>
double indicator_of_front(const py::buffer& front) {
  const Points points = points_in(front);
  return without_gil([&] { return kIndicator(points); });
}

template <double (*kIndicator)(const Points&, const Points&)>
double indicator_against(const py::buffer& front, const py::buffer& others) {
  const Points points = points_in(front);
  const Points targets = points_in(others);
  return without_gil([&] { return kIndicator(points, targets); });
}

double hypervolume_to(const Points& points, const Points& reference) {
  return hypervolume(points, reference.col(0));
}

template <Metric kMetric>
double spacing_by(const Points& points) {
  return spacing(points, kMetric);
}

template <Significance (*kTest)(std::span<const double>, std::span<const double>)>
std::pair<double, bool> test_of(const Sample& first, const Sample& second) {
  const Significance result = kTest(first, second);
  return {result.p, result.first_is_lower};
}

py::tuple friedman_of(const std::vector<Sample>& blocks) {
  const Friedman result = friedman_test(blocks);
  return py::make_tuple(result.p, result.statistic, result.mean_ranks, result.p_against_last);
}

}  // namespace

void bind_indicators(py::module_& core) {
  core.def("hypervolume", indicator_against<hypervolume_to>)
      .def("igd", indicator_against<igd>)
      .def("igd_plus", indicator_against<igd_plus>)
      .def("pure_diversity", indicator_of_front<pure_diversity>)
      .def("manhattan_spacing", indicator_of_front<spacing_by<Metric::kManhattan>>)
      .def("euclidean_spacing", indicator_of_front<spacing_by<Metric::kEuclidean>>)
      .def("solution_distribution", indicator_of_front<solution_distribution>)
      .def("rank_sum_test", test_of<rank_sum_test>)
      .def("signed_rank_test", test_of<signed_rank_test>)
      .def("friedman_test", friedman_of)
      .def("vargha_delaney",
           [](const Sample& first, const Sample& second) { return vargha_delaney(first, second); })
      .def("holm", [](const Sample& p_values) { return holm_adjusted(p_values); });
}

}  // namespace pathfront::python
