// Problems that are not paths: a Python function with bounds, and the built-in test problems.

#include "host/python/problems.h"

#include <map>

#include "algorithms/problems/test_problems.h"
#include "host/io/number.h"
#include "host/io/size_limits.h"

namespace pathfront::python {
namespace {

/// It holds no reference to `function`, which the package keeps alive. So threads without the GIL
/// may copy the problem.
BoxProblem function_problem(py::handle function, const py::buffer& lower, const py::buffer& upper,
                            const py::buffer& true_front,
                            const std::map<std::string, std::string>& sizes) {
  const auto size = [&sizes](const char* name, int least, int most) {
    return static_cast<int>(whole_value(name, sizes.at(name), least, most));
  };
  const auto call = [function](const BoxGenes& genes, BoxScores& scores) {
    const py::gil_scoped_acquire gil;
    const py::tuple tables = function(buffer_of(Points(genes)));
    scores = {points_in(tables[0]), points_in(tables[1])};
  };
  BoxProblem problem{.lower = points_in(lower),
                     .upper = points_in(upper),
                     .objectives = size("objectives", 1, size_limits::kObjectives),
                     .constraints = size("constraints", 0, size_limits::kTableColumns),
                     .function = call,
                     .true_front = points_in(true_front)};
  problem.check();
  return problem;
}

py::tuple describe_problem(const BoxProblem& problem) {
  return py::make_tuple(buffer_of(Points(problem.lower)), buffer_of(Points(problem.upper)),
                        problem.objectives, problem.constraints, buffer_of(problem.true_front));
}

py::tuple score_problem(const BoxProblem& problem, const py::buffer& genes) {
  const Points batch = points_in(genes);
  BoxScores scores;
  without_gil([&] { problem.score(batch, scores); });
  return py::make_tuple(buffer_of(scores.objectives), buffer_of(scores.constraints));
}

}  // namespace

void bind_problems(py::module_& core) {
  const py::class_<BoxProblem> problem(core, "Problem");
  core.def("function_problem", function_problem)
      .def("test_problem", [](const std::string& name) { return test_problem_named(name); })
      .def("describe_problem", describe_problem)
      .def("score_problem", score_problem);
}

}  // namespace pathfront::python
