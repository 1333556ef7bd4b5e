// Plugs an algorithm into pathfront's batch engine, plans a scenario with it, and compares it
// with NSGA-II in a study.
//
//   own_algorithm SCENARIO FOLDER

#include <pathfront/pathfront.h>

#include <cstdio>
#include <exception>
#include <filesystem>

namespace {

constexpr pathfront::Parameter kScale{"scale", 0.8, 0, 2, "the first weight of the difference"};

/// Differential evolution whose steps shrink as the budget runs out.
class CoolingEvolution final : public pathfront::Algorithm {
 public:
  CoolingEvolution(pathfront::Engine& engine, const pathfront::Settings& settings)
      : first_scale_(settings[kScale]), population_(engine.draw(settings.population)) {}

  void step(pathfront::Engine& engine, const pathfront::Progress& progress) override {
    const pathfront::Variation variation{
        .crossover = pathfront::Crossover::kDifferential,
        .gene_rate = 0.9F,
        .scale = static_cast<float>(first_scale_ * (1 - progress.share / 2))};
    pathfront::mate_for_differences(population_.size(), engine.next_draw(), matings_);
    engine.breed(population_.genes, matings_, variation, children_);  // And scores them.
    survival_.select(population_, children_);
  }

  pathfront::Population best() const override { return population_; }

 private:
  double first_scale_;
  pathfront::Population population_;
  pathfront::Population children_;
  pathfront::Matings matings_;
  pathfront::CrowdedSurvival survival_;
};

void plan_into(const std::filesystem::path& folder, const pathfront::Scenario& scenario,
               const pathfront::AlgorithmInfo& algorithm) {
  const pathfront::Plan plan = pathfront::plan_routes(
      scenario, {.population = 100, .evaluations = 30'000, .own_algorithm = &algorithm});
  pathfront::write_result(folder, scenario, plan);

  const pathfront::FlightPlan& flight = plan.flights.front();
  std::printf("%zu routes on the %s back end; the knee has %s %.1f\n", flight.routes.size(),
              plan.backend.c_str(), plan.objectives.front().c_str(),
              flight.routes.at(flight.knee).objectives.front());
}

void study_into(const std::filesystem::path& folder, const pathfront::Scenario& scenario,
                const pathfront::AlgorithmInfo& algorithm) {
  pathfront::StudyOptions options;
  options.own.scenarios["given"] = {.scenario = scenario};
  options.own.algorithms["cooling"] = {.info = algorithm, .thread_safe = true};
  options.text = R"(
    runs = 5
    population = 20
    evaluations = 2000
    scenarios = ["given"]
    algorithms = ["nsga2", "cooling"])";
  const pathfront::StudyResult result = pathfront::run_study("example", folder, options);
  std::printf("%d runs; the tables are in %s\n", result.runs, folder.c_str());
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) {
    std::fputs("usage: own_algorithm SCENARIO FOLDER\n", stderr);
    return 2;
  }
  try {
    const pathfront::AlgorithmInfo algorithm{.name = "cooling-evolution",
                                             .source = "An example",
                                             .parameters = {kScale},
                                             .start = pathfront::start_as<CoolingEvolution>};
    const auto scenario = pathfront::load_scenario(pathfront::find_scenario(argv[1]));
    const std::filesystem::path folder = argv[2];
    plan_into(folder, scenario, algorithm);
    study_into(folder / "study", scenario, algorithm);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
