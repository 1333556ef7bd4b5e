#include "host/planning/flight_queue.h"

#include <fmt/core.h>

#include <algorithm>
#include <exception>
#include <mutex>
#include <utility>

#include "host/io/number.h"
#include "host/planning/devices.h"
#include "kernels/cuda/cuda_engine.h"
#include "kernels/launch_group.h"
#include "kernels/parallel.h"

namespace pathfront {
namespace {

/// Each may hold a lattice of the map, and this many fill a GPU at the usual populations.
constexpr std::int64_t kMostFlightsADevice = 64;

/// Brings the progress of flights on other threads to the planner's, as that of the whole plan.
class ProgressRelay {
 public:
  /// `before` is where the plan stands, with the first of these flights.
  ProgressRelay(const PlanProgress& before, int flights, int all_flights)
      : before_(before), total_(before), all_flights_(all_flights), own_(flights) {}

  /// From any thread. A search reports as if the flights before it were done and none beside it.
  void add(const PlanProgress& alone) {
    const PlanProgress now{alone.flight, alone.evaluations - before_.evaluations,
                           alone.share - alone.flight / all_flights_};
    const std::scoped_lock lock(mutex_);
    const PlanProgress last = std::exchange(own_[alone.flight - before_.flight], now);
    total_ = {alone.flight, total_.evaluations + now.evaluations - last.evaluations,
              std::min(total_.share + now.share - last.share, 1.0)};
    pending_.push_back(total_);
  }

  std::vector<PlanProgress> take() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(pending_, {});
  }

 private:
  std::mutex mutex_;
  PlanProgress before_;
  PlanProgress total_;
  double all_flights_;
  std::vector<PlanProgress> own_;  ///< What each flight has added.
  std::vector<PlanProgress> pending_;
};

}  // namespace

FlightQueue::FlightQueue(const Scenario& scenario, const PlanOptions& options,
                         Checkpoint* checkpoint, Plan& plan)
    : scenario_(scenario), options_(options), plan_(plan) {
  const RunSettings& settings = plan.settings;
  context_.engine = {.backend = options.backend,
                     .seed = options.seed,
                     .batch = settings.population,
                     .device = options.device,
                     .evaluations = settings.evaluations.value_or(0) * std::ssize(plan.flights),
                     .seconds = settings.time_limit.value_or(0),
                     .flights = may_run_ahead() ? std::ssize(plan.flights) : 0};
  context_.interrupt = options.interrupt;
  context_.checkpoint = checkpoint;
  if (options.on_progress) context_.on_progress = [this](const PlanProgress& now) { report(now); };
  choose_devices();
}

bool FlightQueue::may_run_ahead() const {
  // A caller's own code may not be ready for threads. And time that went to searching ahead could
  // not be given back to a flight that must go round another.
  // Nor does a review see the warm start, which a search adds to its result only at its end.
  const bool must_take_turns =
      scenario_.separation && (plan_.settings.time_limit || !options_.warm_start.empty());
  return plan_.flights.size() > 1 && !options_.engine_maker && options_.own_algorithm == nullptr &&
         !options_.on_snapshot && !options_.on_front && !must_take_turns;
}

void FlightQueue::choose_devices() {
  EngineOptions& engine = context_.engine;
  if (engine.flights == 0 && options_.further_devices.empty()) return;
  const auto on_gpu = [&](const Flight& flight) { return prefers_gpu(flight.problem, engine); };
  if (!std::ranges::all_of(scenario_.flights, on_gpu)) engine.flights = 0;
  if (std::ranges::none_of(scenario_.flights, on_gpu)) return;
  devices_ = usable_devices(options_, plan_.gpu_passed_over);
  if (devices_.empty()) return;
  engine.device = devices_.front();
  engine.further_devices.assign(devices_.begin() + 1, devices_.end());
}

int FlightQueue::most_at_once() const {
  if (context_.engine.flights == 0 || devices_.empty()) return 1;
  const std::int64_t devices = std::ssize(devices_);
  const std::int64_t population = plan_.settings.population;
  if (!is_shared_batch(population)) return static_cast<int>(devices);
  return static_cast<int>(
      std::min(runs_to_fill(devices, population), devices * kMostFlightsADevice));
}

std::optional<double> FlightQueue::seconds_for(int flights) const {
  if (!plan_.settings.time_limit) return std::nullopt;
  const std::chrono::duration<double> used = std::chrono::steady_clock::now() - begun_;
  const double earlier =
      context_.checkpoint != nullptr ? context_.checkpoint->earlier_seconds() : 0;
  return (*plan_.settings.time_limit - earlier - used.count()) * flights /
         static_cast<double>(std::ssize(plan_.flights) - queued_);
}

std::optional<FlightSearch> FlightQueue::next() {
  if (waiting_.empty() && plan_.outcome == Outcome::kComplete) {
    const int count = std::min(most_at_once(), static_cast<int>(plan_.flights.size()) - queued_);
    if (count == 0) return std::nullopt;
    const std::optional<double> seconds = seconds_for(count);
    for (int i = 0; i < count; ++i) {
      waiting_.emplace_back(scenario_, options_, context_, plan_, queued_++, seconds);
    }
    if (count > 1) run_ahead();
  }
  if (waiting_.empty()) return std::nullopt;
  std::optional<FlightSearch> search(std::move(waiting_.front()));
  waiting_.pop_front();
  return search;
}

void FlightQueue::run_ahead() {
  const auto begun = std::chrono::steady_clock::now();
  const auto count = static_cast<int>(waiting_.size());
  const auto flights = static_cast<int>(plan_.flights.size());
  const int first = queued_ - count;
  const int threads = available_threads();
  // A large population keeps its turn while its device works, so each device needs one.
  LaunchGroup group(is_shared_batch(plan_.settings.population) ? std::min(threads, count) : count);
  ProgressRelay relay({first, plan_.evaluations, static_cast<double>(first) / flights}, count,
                      flights);
  std::atomic<bool> stop = false;
  std::atomic<int> taken = 0;

  const auto search = [&](int i) {
    std::optional<LaunchGroup::Turn> turn(std::in_place, group);
    SearchContext context{context_.engine, &stop, [&](const PlanProgress& progress) {
                            relay.add(progress);
                            // A step without a launch must not keep the others from their time.
                            if (plan_.settings.time_limit) turn.emplace(group);
                          }};
    context.engine.device = devices_[i % devices_.size()];
    context.engine.further_devices.clear();
    context.engine.group = &group;
    context.checkpoint = context_.checkpoint;
    const bool reviewed = scenario_.separation && first + i > 0;
    waiting_[i].run_ahead(scenario_.flights[first + i].problem, reviewed, context);
  };
  const auto work = [&](std::int64_t /*thread*/) {
    try {
      with_threads(std::max(threads / count, 1), [&] {
        for (int i = taken++; i < count; i = taken++) search(i);
      });
    } catch (...) {
      stop = true;
      throw;
    }
  };
  std::exception_ptr from_caller;
  const auto poll = [&] {
    try {
      for (const PlanProgress& progress : relay.take()) {
        if (options_.on_progress && !from_caller) report(progress);
      }
    } catch (...) {
      from_caller = std::current_exception();
    }
    if (from_caller || (options_.interrupt != nullptr && *options_.interrupt)) stop = true;
  };
  run_on_own_threads(count, work, std::chrono::milliseconds(20), poll);
  poll();
  if (from_caller) std::rethrow_exception(from_caller);

  const std::chrono::duration<double> lasted = std::chrono::steady_clock::now() - begun;
  const double seconds = plan_.seconds + lasted.count();  // Not their sum, since they overlap.
  for (FlightSearch& searched : waiting_) searched.record_ahead();
  plan_.seconds = seconds;
}

void FlightQueue::report(const PlanProgress& progress) {
  // A flight that searches again does not take back what was searched ahead.
  reported_ = {progress.flight, std::max(progress.evaluations, reported_.evaluations),
               std::max(progress.share, reported_.share)};
  options_.on_progress(reported_);
}

void FlightQueue::note_unused_devices() {
  if (devices_.size() < 2 || plan_.hardware != cuda_status(devices_.front()).detail) return;
  plan_.gpu_passed_over = fmt::format(
      "only device {} was used; several can share a fleet's flights, or the children of guided at "
      "a population above {}",
      devices_.front(), grouped(kMostSharedBatch));
}

}  // namespace pathfront
