#include "host/python/long_runs.h"

#include <optional>

#include "host/io/number.h"
#include "host/io/size_limits.h"

namespace pathfront::python {
namespace {

template <class Array>
py::bytearray doubles_of_array(const Array& array) {
  return buffer_of(std::vector<double>(array.data(), array.data() + array.size()));
}

py::tuple buffers_of_individuals(const Individuals& all) {
  return py::make_tuple(doubles_of_array(all.genes), doubles_of_array(all.objectives),
                        doubles_of_array(all.violation));
}

py::tuple final_population(const Plan& plan, std::size_t flight) {
  return buffers_of_individuals(plan.flights.at(flight).population);
}

}  // namespace

void add_long_run_options(const py::dict& given, const Scenario& scenario, const PythonCaller& call,
                          PlanOptions& options) {
  const auto text = [&given](const char* name) -> std::optional<std::string> {
    if (!given.contains(name)) return std::nullopt;
    return given[name].cast<std::string>();
  };
  if (const auto stall = text("stall")) {
    options.stall = whole_value("stall", *stall, 1, size_limits::kEvaluations);
  }
  if (const auto seconds = text("checkpoint_every")) {
    options.checkpoint_every = positive_value("checkpoint_every", *seconds);
  }
  options.checkpoint_folder = text("checkpoint_folder");
  options.resume = given["resume"].cast<bool>();
  if (options.checkpoint_folder && !options.resume && !options.checkpoint_every &&
      !scenario.search.checkpoint_every) {
    throw InputError("checkpoint_folder needs checkpoint_every");
  }
  options.keep_population = true;
  options.save_population = given["save_population"].cast<bool>();
  options.save_history = given["save_history"].cast<bool>();
  options.warm_start_file = text("warm_start_file");
  for (const py::handle flight : given["warm_start"]) {
    const py::buffer_info buffer = flight.cast<py::buffer>().request();
    const std::span<const double> genes = doubles_in(buffer);
    options.warm_start.emplace_back(genes.begin(), genes.end());
  }
  if (!given.contains("callback")) return;
  options.on_front = [&given, call](const PlanProgress& now, const Individuals& front) {
    bool stop = false;
    call([&] {
      const py::tuple buffers = buffers_of_individuals(front);
      stop = given["callback"](now.flight + 1, now.evaluations, now.share, buffers).cast<bool>();
    });
    return stop;
  };
}

void bind_long_runs(py::module_& core) { core.def("final_population", final_population); }

}  // namespace pathfront::python
