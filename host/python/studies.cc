#include "host/python/studies.h"

#include <atomic>
#include <limits>
#include <map>
#include <optional>
#include <utility>

#include "host/io/number.h"
#include "host/io/size_limits.h"
#include "host/planning/devices.h"
#include "host/python/algorithms.h"
#include "host/study/run_study.h"

namespace pathfront::python {
namespace {

/// By the name in the study's text: a part, and its version.
template <class Part>
using Versioned = std::map<std::string, std::pair<const Part*, std::string>>;

OwnParts own_parts_of(const Versioned<Scenario>& scenarios, const Versioned<BoxProblem>& problems,
                      const Versioned<FunctionAlgorithm>& functions) {
  OwnParts own;
  for (const auto& [name, part] : problems) {
    own.scenarios[name] = {scenario_without_map(name), part.second, *part.first};
  }
  for (const auto& [name, part] : scenarios) own.scenarios[name] = {*part.first, part.second};
  for (const auto& [name, part] : functions) {
    const FunctionAlgorithm* function = part.first;
    own.algorithms[name] = {
        .info = function->description(),
        .version = part.second,
        .for_scenario = [function](const Scenario& scenario) { return function->on(scenario); }};
  }
  return own;
}

StudyOptions study_options_of(const std::map<std::string, std::string>& options) {
  constexpr int kAny = std::numeric_limits<int>::max();
  PlanOptions devices;
  name_devices(devices_value("device", options.at("device"), kAny), devices);
  StudyOptions chosen{
      .threads = static_cast<int>(whole_value("threads", options.at("threads"), 0, kAny)),
      .backend = backend_named(options.at("backend")),
      .device = devices.device,
      .further_devices = devices.further_devices};
  if (options.contains("text")) chosen.text = options.at("text");
  if (options.contains("runs")) {
    chosen.runs = whole_value("runs", options.at("runs"), 1, size_limits::kStudyRuns);
  }
  return chosen;
}

/// What a signal handler or `progress` raises interrupts the study, and is raised after it.
py::tuple perform_study(const std::string& name, const std::string& folder,
                        const std::map<std::string, std::string>& options,
                        const Versioned<Scenario>& scenarios, const Versioned<BoxProblem>& problems,
                        const Versioned<FunctionAlgorithm>& functions, const py::object& progress) {
  std::atomic<bool> interrupt = false;
  std::exception_ptr raised;
  StudyOptions chosen = study_options_of(options);
  chosen.own = own_parts_of(scenarios, problems, functions);
  chosen.interrupt = &interrupt;
  chosen.on_progress = [&](int done, int total) {
    if (interrupt) return;
    const py::gil_scoped_acquire gil;
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (!progress.is_none()) progress(done, total);
    } catch (const py::error_already_set&) {
      raised = std::current_exception();
      interrupt = true;
    }
  };
  const StudyResult result = without_gil([&] { return run_study(name, folder, chosen); });
  if (raised) std::rethrow_exception(raised);
  return py::make_tuple(result.reused, result.files, texts_of(result.warnings));
}

}  // namespace

void bind_studies(py::module_& core) { core.def("study", perform_study); }

}  // namespace pathfront::python
