#include "host/throughput/throughput.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <ctime>
#include <new>
#include <numbers>
#include <set>

#include "algorithms/driver.h"
#include "algorithms/registry.h"
#include "host/planning/settings.h"
#include "host/version.h"
#include "kernels/error.h"
#include "kernels/model/catalog.h"
#include "kernels/parallel.h"
#include "kernels/reference/scorer.h"

namespace pathfront {
namespace {

// These apply only where the user has not chosen the populations.
constexpr double kLongestBatchOrSearch = 1;  ///< In seconds.
constexpr std::int64_t kLargestSearchWithoutGpu = 10'000;
constexpr std::int64_t kThreadSweepPopulation = 10'000;

template <class Whole>
std::vector<Whole> ascending_and_distinct(const std::vector<Whole>& values) {
  const std::set<Whole> distinct(values.begin(), values.end());
  return {distinct.begin(), distinct.end()};
}

std::vector<int> thread_counts_of(const BenchOptions& options) {
  int most = 0;
  with_threads(options.threads, [&most] { most = available_threads(); });
  std::vector<int> counts = ascending_and_distinct(options.thread_counts);
  if (counts.empty()) {
    for (int count = 1; count < most; count *= 2) counts.push_back(count);
    counts.push_back(most);
  }
  if (counts.back() > most) {
    throw InputError(
        fmt::format("--thread-counts must be at most {}, the threads that may be "
                    "used; got {}",
                    most, counts.back()));
  }
  return counts;
}

std::vector<Backend> backends_to_measure(const BenchOptions& options) {
  if (options.backend != Backend::kAuto) return {options.backend};
  std::vector<Backend> backends;
  for (const BackendStatus& status : backend_statuses(options.device)) {
    if (status.usable) backends.push_back(backend_named(status.name));
  }
  return backends;
}

std::string utc_date_and_time() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&now, &parts));
  return text.data();
}

double bench_seconds_since(std::chrono::steady_clock::time_point begun) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - begun).count();
}

class Benchmark {
 public:
  Benchmark(const Scenario& scenario, const BenchOptions& options)
      : scenario_(scenario),
        problem_(scenario.flights.front().problem),
        options_(options),
        thread_counts_(thread_counts_of(options)),
        populations_(ascending_and_distinct(options.populations)) {
    if (populations_.empty()) populations_ = {100, 1'000, 10'000, 100'000, 1'000'000};
    for (const std::string& name :
         options.algorithms.value_or(std::vector<std::string>{"nsga2", "guided"})) {
      const std::string_view known = algorithm_named(name).name;
      if (std::ranges::count(algorithms_, known) == 0) algorithms_.emplace_back(known);
    }
    refuse_bad_choices();
  }

  BenchResult run() && {
    describe();
    const ProcessorTimes before = processor_times();
    try {
      for (const Backend backend : backends_to_measure(options_)) check(backend);
      for (const Target& target : targets_) first_round(target);
      for (round_ = 1; round_ < options_.repeats; ++round_) {
        for (Trial& trial : trials_) repeat(trial);
      }
    } catch (const EngineError& error) {
      result_.failure = error.what();
    } catch (const std::bad_alloc&) {
      result_.failure = "out of memory";
    }
    result_.other_load = other_load(before, processor_times());
    for (Trial& trial : trials_) result_.measurements.push_back(std::move(trial.measured));
    return std::move(result_);
  }

 private:
  /// A back end that has passed the check.
  struct Target {
    Backend backend;
    std::unique_ptr<Engine> engine;
  };

  /// A case, with what it takes to time it again.
  struct Trial {
    const Target* target;
    CaseTiming measured;
    std::vector<Population> batches = {};  ///< To score, in turn.
  };

  bool sizes_are_chosen() const { return !options_.populations.empty(); }

  /// Only work that is skipped makes a result an interrupted one, so ask just before some work.
  bool interrupted() {
    result_.interrupted = options_.interrupt != nullptr && options_.interrupt->load();
    return result_.interrupted;
  }

  /// Throws `InputError` if the algorithm cannot run at this population.
  Settings settings_of(const std::string& algorithm, std::int64_t population) const {
    PlanOptions plan;
    plan.algorithm = algorithm;
    plan.population = population;
    return {population, resolve_settings(scenario_, plan).parameters};
  }

  void refuse_bad_choices() const {
    if (sizes_are_chosen()) require_memory_for(problem_, populations_.back(), usable_memory());
    if (!options_.algorithms) return;
    for (const std::string& algorithm : algorithms_) {
      settings_of(algorithm, populations_.front());
      if (sizes_are_chosen()) settings_of(algorithm, populations_.back());
    }
  }

  void describe() {
    result_.version = version();
    result_.date = utc_date_and_time();
    result_.machine = describe_machine();
    result_.scenario = scenario_.source.name;
    result_.overrides = scenario_.source.overrides;
    result_.samples = problem_.samples();
    result_.signature = signature_of(problem_);
    result_.threads = thread_counts_.back();
    result_.populations = populations_;
    result_.generations = options_.generations;
    result_.repeats = options_.repeats;
    result_.seconds = options_.seconds;
  }

  std::unique_ptr<Engine> new_engine(Backend backend, std::int64_t batch,
                                     std::uint64_t seed = 1) const {
    EngineOptions wanted;
    wanted.backend = backend;
    wanted.seed = seed;
    wanted.batch = batch;
    wanted.device = options_.device;
    return options_.engine_maker(problem_, wanted);
  }

  void check(Backend backend) {
    if (interrupted()) return;
    with_threads(result_.threads, [&] {
      std::unique_ptr<Engine> engine = new_engine(backend, populations_.back());
      const Agreement agreement = compare_with_reference(*engine, problem_);
      result_.engines.push_back({engine->name(), engine->hardware(), agreement});
      if (backend == Backend::kCuda) result_.machine.device = engine->hardware();
      if (agreement.passed()) targets_.push_back({backend, std::move(engine)});
    });
  }

  /// Finds the cases of a back end, and times each once.
  void first_round(const Target& target) {
    add_trials(target, kScoringWorkload);
    // The reference is so slow that it searches only on request.
    if (target.backend == Backend::kReference && options_.backend == Backend::kAuto) return;
    for (const std::string& algorithm : algorithms_) add_trials(target, algorithm);
  }

  void add_trials(const Target& target, const std::string& workload) {
    BenchCase next{workload, target.engine->name(), result_.threads};
    const double batches = next.is_search() ? options_.generations : 1;
    const bool on_gpu = target.backend == Backend::kCuda;
    std::vector<std::int64_t> sizes;
    for (const std::int64_t size : populations_) {
      if (!sizes_are_chosen() && !sizes.empty()) {
        if (next.is_search() && !on_gpu && size > kLargestSearchWithoutGpu) break;
        const double last_rate = trials_.back().measured.rates.front();
        if (batches * static_cast<double>(size) / last_rate > kLongestBatchOrSearch) break;
      }
      next.population = size;
      if (add_trial(target, next)) sizes.push_back(size);
    }

    const bool threads_matter = target.backend == Backend::kCpu || (on_gpu && next.is_search());
    if (!threads_matter || sizes.empty()) return;
    if (options_.thread_counts.empty()) {
      while (!sizes_are_chosen() && sizes.size() > 1 && sizes.back() > kThreadSweepPopulation) {
        sizes.pop_back();
      }
      sizes = {sizes.back()};
    }
    for (const std::int64_t size : sizes) {
      for (const int threads : thread_counts_) {
        if (threads < result_.threads) add_trial(target, {workload, next.backend, threads, size});
      }
    }
  }

  /// Returns whether the case could be timed.
  bool add_trial(const Target& target, const BenchCase& wanted) {
    if (interrupted()) return false;
    Trial trial{&target, {wanted}};
    try {
      if (wanted.is_search()) {
        trial.measured.parameters = settings_of(wanted.workload, wanted.population).parameters;
      } else {
        require_memory_for(problem_, wanted.population, usable_memory());
        with_threads(wanted.threads, [&] { draw_batches(trial); });
      }
      repeat(trial);
    } catch (const InputError& error) {
      const std::string refusal =
          fmt::format("{} is left out on {}: {}", wanted.workload, wanted.backend, error.what());
      if (std::ranges::count(result_.refusals, refusal) == 0) result_.refusals.push_back(refusal);
    }
    if (trial.measured.rates.empty()) return false;
    trials_.push_back(std::move(trial));
    return true;
  }

  /// A processor learns the branches of a small batch that it meets again and again, and so scores
  /// it quicker than any search would. Drawing also warms up caches and buffers.
  void draw_batches(Trial& trial) const {
    constexpr std::int64_t kEnoughPaths = 20'000;
    const std::int64_t size = trial.measured.population;
    const auto begun = std::chrono::steady_clock::now();
    do {
      trial.batches.push_back(trial.target->engine->draw(size));
    } while (std::ssize(trial.batches) * size < kEnoughPaths &&
             bench_seconds_since(begun) < options_.seconds);
  }

  /// Adds a rate to the trial, unless it is interrupted.
  void repeat(Trial& trial) {
    CaseTiming& measured = trial.measured;
    SearchResult sum;
    with_threads(measured.threads, [&] {
      for (std::size_t turn = 0; sum.seconds < options_.seconds && !interrupted(); ++turn) {
        const SearchResult one =
            measured.is_search() ? search_once(trial, turn + 1) : score_once(trial, turn);
        if (one.outcome == Outcome::kEngineFailed) throw EngineError(one.failure);
        if (one.outcome == Outcome::kInterrupted) continue;
        sum.evaluations += one.evaluations;
        sum.seconds += one.seconds;
        sum.profile += one.profile;
      }
    });
    if (result_.interrupted) return;
    measured.rates.push_back(static_cast<double>(sum.evaluations) / sum.seconds);
    measured.engine_seconds += sum.profile.engine_seconds;
    measured.host_seconds += sum.profile.host_seconds;
    measured.serial_seconds += sum.profile.serial_seconds;
    if (options_.on_timing) options_.on_timing(measured, round_);
  }

  static SearchResult score_once(Trial& trial, std::size_t turn) {
    Population& batch = trial.batches[turn % trial.batches.size()];
    const auto begun = std::chrono::steady_clock::now();
    trial.target->engine->score(batch);
    SearchResult scored;
    scored.seconds = bench_seconds_since(begun);
    scored.evaluations = batch.size();
    return scored;
  }

  SearchResult search_once(const Trial& trial, std::uint64_t seed) const {
    const CaseTiming& measured = trial.measured;
    return run_search(
        *new_engine(trial.target->backend, measured.population, seed),
        algorithm_named(measured.workload), {measured.population, measured.parameters},
        {measured.population * options_.generations, std::nullopt, options_.interrupt});
  }

  const Scenario& scenario_;
  const Problem& problem_;
  const BenchOptions& options_;
  std::vector<int> thread_counts_;
  std::vector<std::int64_t> populations_;
  std::vector<std::string> algorithms_;
  std::vector<Target> targets_;
  std::vector<Trial> trials_;
  int round_ = 0;
  BenchResult result_;
};

}  // namespace

Agreement compare_with_reference(Engine& engine, const Problem& problem) {
  Agreement agreement{.paths = 1000};
  Population population = engine.draw(agreement.paths);
  Columns failures;
  engine.score(population, &failures);
  const auto close = [](double exact, float value) {
    return std::abs(value - exact) <= 5e-3 * std::abs(exact) + 1e-5;
  };
  reference::Scorer scorer(problem);
  for (Index i = 0; i < population.size(); ++i) {
    const float* genes = &population.genes(0, i);
    const reference::Score& exact =
        scorer.score(std::vector<double>(genes, genes + problem.genes()));
    const bool same = std::equal(exact.objectives.begin(), exact.objectives.end(),
                                 &population.objectives(0, i), close) &&
                      std::equal(exact.failures.begin(), exact.failures.end(), &failures(0, i)) &&
                      exact.feasible() == population.feasible(i);
    if (!same) ++agreement.differing;
  }
  return agreement;
}

std::vector<double> signature_of(const Problem& problem) {
  constexpr int kPaths = 16;
  const SearchSpace space = search_space(problem);
  reference::Scorer scorer(problem);
  const std::size_t objectives = problem.objectives.size();
  std::vector<double> signature(objectives + problem.limit_names().size());
  std::vector<double> genes(problem.genes());
  double fraction = 0;  // Steps of the golden ratio fill the ranges evenly, in any version.
  for (int path = 0; path < kPaths; ++path) {
    for (int gene = 0; gene < problem.genes(); ++gene) {
      fraction = std::fmod(fraction + std::numbers::phi, 1);
      genes[gene] = space.lower[gene] + fraction * (space.upper[gene] - space.lower[gene]);
    }
    const reference::Score& score = scorer.score(genes);
    for (std::size_t i = 0; i < signature.size(); ++i) {
      const double value = i < objectives ? score.objectives[i] : score.violations[i - objectives];
      if (std::isfinite(value)) signature[i] += value / kPaths;
    }
  }
  for (const Limit limit : problem.active_limits()) {
    signature.push_back(info_of(limit).bound(problem.limits).value_or(0));
  }
  const Terrain& terrain = *problem.terrain;
  signature.insert(signature.end(),
                   {static_cast<double>(problem.genes()), terrain.cell_x(), terrain.cell_y()});
  return signature;
}

BenchResult run_benchmark(const Scenario& scenario, const BenchOptions& options) {
  return Benchmark(scenario, options).run();
}

}  // namespace pathfront
