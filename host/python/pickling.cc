// What Python's pickle keeps of a scenario and of a plan, and the way back.

#include "host/python/pickling.h"

#include <fmt/core.h>

#include <array>
#include <optional>
#include <tuple>

#include "host/io/text_file.h"
#include "host/planning/routes.h"
#include "host/results/result_json.h"
#include "host/scenario/map_hash.h"
#include "kernels/saved_state.h"

namespace pathfront::python {
namespace {

/// Names, texts and paths need not be UTF-8.
template <class Items>
py::list list_of_bytes(const Items& items) {
  py::list list;
  for (const auto& item : items) list.append(py::bytes(std::string(item)));
  return list;
}

using Bytes = std::vector<std::string>;
/// The name, text, folder and hash of the map, and the vehicle file's name and text; the overrides;
/// the elevation files; the tiles.
using PickledSource = std::tuple<std::array<std::string, 6>, Bytes, Bytes, Bytes>;

py::tuple pickle_scenario(const Scenario& scenario) {
  const ScenarioSource& source = scenario.source;
  const std::string hash = without_gil([&] { return map_hash_of(scenario); });
  std::vector<std::filesystem::path> dems = source.earlier_dems;
  if (source.dem) dems.push_back(*source.dem);
  return py::make_tuple(list_of_bytes(Bytes{source.name, source.text, source.folder, hash,
                                            source.vehicle_file, source.vehicle_text}),
                        list_of_bytes(source.overrides), list_of_bytes(dems),
                        list_of_bytes(source.tiles));
}

/// Loads the scenario again, without its callbacks. `dem` takes the place of its elevation files.
Scenario unpickle_scenario(const PickledSource& pickled, const std::optional<std::string>& dem) {
  const auto& [texts, overrides, earlier_dems, tiles] = pickled;
  const auto& [name, text, folder, hash, vehicle_file, vehicle_text] = texts;
  const Bytes dems = dem ? Bytes{*dem} : earlier_dems;
  ScenarioSource source{.name = name,
                        .text = text,
                        .folder = folder,
                        .overrides = overrides,
                        .vehicle_file = vehicle_file,
                        .vehicle_text = vehicle_text};
  source.set_dems(std::vector<std::filesystem::path>(dems.begin(), dems.end()));
  if (!dem) source.tiles = tiles;
  Scenario scenario = load_scenario(source);
  if (map_hash_of(scenario) != hash) {
    throw InputError(
        fmt::format("a map or zone file of '{}' has changed since it was pickled", excerpt(name)));
  }
  return scenario;
}

/// What result.json leaves out, in the form of a checkpoint.
void visit_rest_of_plan(StateVisitor& visitor, Plan& plan) {
  visitor(plan.settings.save_population, plan.settings.save_history);
  for (FlightPlan& flight : plan.flights) {
    visitor(flight.population.genes, flight.population.objectives, flight.population.violation);
  }
}

py::tuple pickle_plan(Plan& plan) {
  StateSaver rest;
  visit_rest_of_plan(rest, plan);
  return py::make_tuple(py::bytes(result_json(plan)), py::bytes(rest.take_bytes()));
}

Plan unpickle_plan(const std::string& json, const std::string& rest, const Scenario& scenario) {
  Plan plan = parse_result(json, "the pickled plan");
  StateLoader loader(rest);
  visit_rest_of_plan(loader, plan);
  loader.finish();
  for (int flight = 0; flight < std::ssize(plan.flights); ++flight) {
    check_routes(scenario, flight, plan.flights[flight].routes);  // A large result has no paths.
  }
  return plan;
}

}  // namespace

void bind_pickling(py::module_& core) {
  const py::call_guard<py::gil_scoped_release> released;
  core.def("pickle_scenario", pickle_scenario)
      .def("unpickle_scenario", unpickle_scenario, released)
      .def("pickle_plan", pickle_plan)
      .def("unpickle_plan", unpickle_plan, released);
}

}  // namespace pathfront::python
