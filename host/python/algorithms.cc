#include "host/python/algorithms.h"

#include <limits>
#include <memory>
#include <mutex>
#include <optional>

#include "host/planning/function_algorithm.h"

namespace pathfront::python {
namespace {

/// Python may keep an engine after its search, or share it among threads.
class EngineHandle {
 public:
  explicit EngineHandle(FunctionEngine& engine) : engine_(&engine) {}

  template <class Work>
  auto use(const Work& work) {
    const py::gil_scoped_release released;
    const std::scoped_lock lock(mutex_);
    if (engine_ == nullptr) throw InputError("an engine cannot be used after its search has ended");
    if (busy_) throw InputError("an engine cannot be used from a callback of its own search");
    busy_ = true;
    const std::unique_ptr<bool, void (*)(bool*)> done(&busy_, [](bool* busy) { *busy = false; });
    return work(*engine_);
  }

  /// Call it without the GIL.
  void close() {
    const std::scoped_lock lock(mutex_);
    engine_ = nullptr;
  }

 private:
  std::recursive_mutex mutex_;
  FunctionEngine* engine_;
  bool busy_ = false;
};

std::optional<std::vector<double>> call_search(const FunctionAlgorithm& algorithm,
                                               const Scenario& scenario, FunctionEngine& engine,
                                               std::atomic<bool>* interrupt) {
  const auto handle = std::make_shared<EngineHandle>(engine);
  const std::unique_ptr<EngineHandle, void (*)(EngineHandle*)> closer(
      handle.get(), [](EngineHandle* open) { open->close(); });
  const py::gil_scoped_acquire gil;
  try {
    const py::object genes =
        algorithm.search(text_of(scenario.source.name), engine.settings().parameters, handle,
                         buffer_of(engine.bounds()), engine.space().objectives,
                         engine.space().limits, engine.settings().population, engine.seed());
    if (genes.is_none()) return std::nullopt;
    const py::buffer_info buffer = py::buffer(genes).request();
    const std::span<const double> values = doubles_in(buffer);
    return std::vector<double>(values.begin(), values.end());
  } catch (const py::error_already_set& error) {
    if (interrupt == nullptr || !error.matches(PyExc_KeyboardInterrupt)) throw;
    *interrupt = true;
    return std::nullopt;
  }
}

std::int64_t evaluations_left(EngineHandle& handle) {
  return handle.use([](FunctionEngine& engine) { return engine.left(); });
}

py::bytearray draw_unscored(EngineHandle& handle, Index count) {
  return buffer_of(handle.use([count](FunctionEngine& engine) { return engine.draw(count); }));
}

py::bytearray breed_unscored(EngineHandle& handle, const py::buffer& parents,
                             const py::buffer& matings, int crossover,
                             const std::map<std::string, float>& numbers) {
  const Variation variation{.crossover = static_cast<Crossover>(crossover),
                            .crossover_rate = numbers.at("crossover_rate"),
                            .gene_rate = numbers.at("gene_rate"),
                            .crossover_index = numbers.at("crossover_index"),
                            .scale = numbers.at("scale"),
                            .mutation_rate = numbers.at("mutation_rate"),
                            .mutation_index = numbers.at("mutation_index")};
  const py::buffer_info genes = parents.request();
  const py::buffer_info indices = matings.request();
  const std::span members(static_cast<const Member*>(indices.ptr), indices.size);
  return buffer_of(handle.use(
      [&](FunctionEngine& engine) { return engine.breed(doubles_in(genes), members, variation); }));
}

py::object evaluate_in_search(EngineHandle& handle, const py::buffer& genes) {
  const py::buffer_info buffer = genes.request();
  const std::optional<Evaluation> scores =
      handle.use([&](FunctionEngine& engine) { return engine.evaluate(doubles_in(buffer)); });
  return scores ? py::object(tuple_of(*scores)) : py::none();
}

}  // namespace

AlgorithmInfo FunctionAlgorithm::description() const {
  constexpr double kAny = std::numeric_limits<double>::max();
  AlgorithmInfo info{.name = name, .source = "A Python function", .least_population = 1};
  info.parameters.reserve(parameters.size());
  for (const auto& [key, whole] : parameters) {
    info.parameters.push_back({key, std::nullopt, -kAny, kAny, "", whole});
  }
  return info;
}

AlgorithmInfo FunctionAlgorithm::on(const Scenario& scenario, std::atomic<bool>* interrupt) const {
  return function_algorithm(description(), scenario,
                            [this, &scenario, interrupt](FunctionEngine& engine) {
                              return call_search(*this, scenario, engine, interrupt);
                            });
}

void bind_algorithms(py::module_& core) {
  py::class_<FunctionAlgorithm>(core, "FunctionAlgorithm")
      .def(py::init<std::string, std::map<std::string, bool>, py::object>());
  py::class_<EngineHandle, std::shared_ptr<EngineHandle>>(core, "FunctionEngine")
      .def("left", evaluations_left)
      .def("draw", draw_unscored)
      .def("breed", breed_unscored)
      .def("evaluate", evaluate_in_search);
}

}  // namespace pathfront::python
