#include "host/study/run_queue.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <tuple>

#include "host/planning/devices.h"
#include "kernels/engine.h"
#include "kernels/parallel.h"

namespace pathfront {
namespace {

/// The runs that are left, from which each thread takes the next.
class RunQueue {
 public:
  RunQueue(std::span<const int> runs, ScenarioCache& cache, const StudyFolder& folder,
           const RunnerOptions& options, RunRecords& records, int threads)
      : runs_(runs),
        cache_(cache),
        folder_(folder),
        options_(options.plan),
        throw_failures_(options.throw_failures),
        records_(records),
        threads_(threads),
        left_(cache.study().scenarios.size()),
        group_(threads) {
    for (const int run : runs) ++left_[cache.study().run(run).scenario];
    for (int scenario = 0; scenario < std::ssize(left_); ++scenario) {
      if (left_[scenario] == 0) cache.release(scenario);
    }
  }

  int done() const { return done_; }
  LaunchGroup::Counts shared_launches() const { return group_.counts(); }
  /// Only once all threads have ended.
  const std::string& passed_over() const { return passed_over_; }
  /// Likewise. Throws what a run threw, if the caller asked for that.
  void throw_any_failure() const {
    if (throw_failures_ && failure_) std::rethrow_exception(failure_);
  }

  /// Performs runs on this thread, and on that device if there is one, until none is left.
  void work(std::optional<int> device) {
    while (const std::optional<int> run = take_run()) {
      const RunId id = cache_.study().run(*run);
      if (const LaunchGroup::Turn turn(group_); !stopped()) {
        records_[*run] = attempt(*run, id, device);
        ++done_;
      }
      end_run(id.scenario);
    }
  }

 private:
  bool stopped() const {
    return abandoned_ || (options_.interrupt != nullptr && *options_.interrupt);
  }

  /// The bytes of maps that the next run would add to those in use.
  std::size_t further_map_bytes() const {
    const int scenario = cache_.study().run(runs_[next_]).scenario;
    return scenario == newest_scenario_ ? 0 : cache_.facts(scenario).terrain_bytes;
  }

  /// Beyond one run a core, it waits until the next one's map fits beside those in use.
  std::optional<int> take_run() {
    constexpr std::size_t kMostMapBytes = std::size_t{1} << 30;
    const auto over = [this] { return next_ == runs_.size() || stopped(); };
    std::unique_lock lock(mutex_);
    room_.wait(lock, [&] {
      return over() || in_flight_ < threads_ || further_map_bytes() == 0 ||
             map_bytes_ + further_map_bytes() <= kMostMapBytes;
    });
    if (over()) return std::nullopt;
    map_bytes_ += further_map_bytes();
    newest_scenario_ = cache_.study().run(runs_[next_]).scenario;
    ++in_flight_;
    room_.notify_one();  // The run after this one may need no further map.
    return runs_[next_++];
  }

  void end_run(int scenario) {
    const std::scoped_lock lock(mutex_);
    --in_flight_;
    if (--left_[scenario] == 0) {
      cache_.release(scenario);
      map_bytes_ -= cache_.facts(scenario).terrain_bytes;
    }
    room_.notify_all();
  }

  std::unique_ptr<Engine> engine_on(int device, const Problem& problem, EngineOptions choice) {
    choice.device = device;
    // All of the study's, so that `auto` chooses alike when only some of them are left to do.
    choice.runs = cache_.study().size();
    if (!cache_.study().is_timed()) choice.group = &group_;
    choice.on_gpu_passed_over = [this](const std::string& reason) {
      std::call_once(noted_, [&] { passed_over_ = reason; });
    };
    return (options_.engine_maker ? options_.engine_maker : make_engine)(problem, choice);
  }

  std::optional<RunRecord> attempt(int run, const RunId& id, std::optional<int> device) {
    PlanOptions options = options_;
    options.seed = id.seed;
    options.routes = cache_.facts(id.scenario).routes;
    options.time_limit = cache_.facts(id.scenario).time_limit;
    options.threads = 1;
    options.further_devices.clear();
    if (device) {
      options.engine_maker = [this, device](const Problem& problem, const EngineOptions& choice) {
        return engine_on(*device, problem, choice);
      };
    } else if (options.backend == Backend::kAuto) {
      options.backend = Backend::kCpu;
    }
    std::optional<RunRecord> record;
    try {
      const std::shared_ptr<const Scenario> scenario = cache_.scenario_of(id);
      AlgorithmInfo algorithm;
      if (const OwnAlgorithm* own = cache_.study().algorithms[id.algorithm].own) {
        algorithm = own->for_scenario ? own->for_scenario(*scenario) : own->info;
        options.own_algorithm = &algorithm;
      }
      record =
          perform_run(*scenario, options,
                      {cache_.facts(id.scenario).algorithms[id.algorithm].search_samples,
                       cache_.study().keep_genes, cache_.study().scenarios[id.scenario].box()});
      if (record) folder_.save(run, *record);
      return record;
    } catch (const std::exception& error) {
      const bool no_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
      const bool cannot_save = record && !no_memory;
      if ((cannot_save || throw_failures_) && !abandoned_.exchange(true)) {
        failure_ = std::current_exception();
      }
      return RunRecord{.failure = no_memory ? "out of memory" : error.what()};
    }
  }

  std::span<const int> runs_;
  ScenarioCache& cache_;
  const StudyFolder& folder_;
  const PlanOptions& options_;
  bool throw_failures_;
  RunRecords& records_;
  int threads_;

  std::mutex mutex_;  ///< Guards this block.
  std::condition_variable room_;
  std::vector<int> left_;  ///< Of each scenario.
  std::size_t next_ = 0;
  int in_flight_ = 0;
  int newest_scenario_ = -1;
  std::size_t map_bytes_ = 0;  ///< Of the scenarios that are begun and not finished.

  std::atomic<int> done_ = 0;
  std::atomic<bool> abandoned_ = false;
  std::exception_ptr failure_;  ///< Of the run that first set `abandoned_`.
  LaunchGroup group_;
  std::once_flag noted_;
  std::string passed_over_;
};

std::int64_t largest_population(const ScenarioCache& cache) {
  const Study& study = cache.study();
  std::int64_t population = 1;
  for (int scenario = 0; scenario < std::ssize(study.scenarios); ++scenario) {
    const std::int64_t usual = cache.facts(scenario).population;
    for (const StudyAlgorithm& algorithm : study.algorithms) {
      population = std::max(population, algorithm.population.value_or(usual));
    }
  }
  return population;
}

/// How often `on_progress` is called.
constexpr std::chrono::milliseconds kProgressInterval(200);

bool needs_callers_thread(const Study& study, int run) {
  const OwnAlgorithm* own = study.algorithms[study.run(run).algorithm].own;
  return own != nullptr && !own->thread_safe;
}

/// Seed by seed within each scenario, so that a machine whose speed drifts treats all alike.
std::vector<int> interleaved(const Study& study, std::span<const int> runs) {
  std::vector<int> order(runs.begin(), runs.end());
  std::ranges::sort(order, {}, [&study](int run) {
    const RunId id = study.run(run);
    return std::tuple(id.scenario, id.seed, id.algorithm);
  });
  return order;
}

/// Performs runs one after another on this thread, and returns whether all were done.
bool perform_in_turn(std::span<const int> runs, int total, ScenarioCache& cache,
                     const StudyFolder& folder, RunnerOptions options, RunRecords& records) {
  using Clock = std::chrono::steady_clock;
  std::string passed_over;
  const std::vector<int> devices = usable_devices(options.plan, passed_over);
  RunQueue queue(runs, cache, folder, options, records, 1);
  options.plan.on_progress = [&, due = Clock::now()](const PlanProgress& /*progress*/) mutable {
    if (!options.on_progress || Clock::now() < due) return;
    options.on_progress(queue.done(), total);
    due = Clock::now() + kProgressInterval;
  };
  queue.work(devices.empty() ? std::nullopt : std::optional(devices.front()));
  queue.throw_any_failure();
  return queue.done() == std::ssize(runs);
}

}  // namespace

GpuUse perform_runs(std::span<const int> runs, ScenarioCache& cache, const StudyFolder& folder,
                    const RunnerOptions& options, RunRecords& records) {
  const auto total = static_cast<int>(runs.size());
  std::vector<int> in_turn;
  std::vector<int> shared;
  const Study& study = cache.study();
  const auto must_be_alone = [&study](int run) { return needs_callers_thread(study, run); };
  // At equal time, no algorithm may have the machine to itself while its rivals share it.
  const bool all_in_turn = study.is_timed() && std::ranges::any_of(runs, must_be_alone);
  for (const int run : interleaved(study, runs)) {
    (all_in_turn || must_be_alone(run) ? in_turn : shared).push_back(run);
  }
  if (!in_turn.empty() && !perform_in_turn(in_turn, total, cache, folder, options, records)) {
    return {};
  }

  const auto count = static_cast<int>(shared.size());
  int threads = 1;
  with_threads(options.plan.threads, [&] { threads = std::min(available_threads(), count); });
  GpuUse gpu;
  const std::vector<int> devices = usable_devices(options.plan, gpu.passed_over);
  const std::int64_t in_flight = std::clamp<std::int64_t>(
      study.is_timed() ? 0 : runs_to_fill(std::ssize(devices), largest_population(cache)), threads,
      count);

  // Threads of our own, since oneTBB would split the list and so hold many scenarios at once.
  RunQueue queue(shared, cache, folder, options, records, threads);
  const auto work = [&](std::int64_t i) {
    queue.work(devices.empty() ? std::nullopt : std::optional(devices[i % devices.size()]));
  };
  run_on_own_threads(in_flight, work, kProgressInterval, [&] {
    if (options.on_progress) options.on_progress(total - count + queue.done(), total);
  });
  queue.throw_any_failure();
  gpu.shared = queue.shared_launches();
  if (gpu.passed_over.empty()) gpu.passed_over = queue.passed_over();
  return gpu;
}

}  // namespace pathfront
