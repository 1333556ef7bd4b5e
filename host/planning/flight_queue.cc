#include "host/planning/flight_queue.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/io/number.h"
#include "host/planning/devices.h"
#include "host/planning/side_by_side.h"
#include "kernels/cuda/cuda_engine.h"
#include "kernels/parallel.h"

namespace pathfront {
namespace {

/// Each may hold a lattice of the map, and this many fill a GPU at the usual populations.
constexpr std::int64_t kMostFlightsADevice = 64;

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
  // The segments of a flight with stops run side by side already.
  const bool has_stops = std::ranges::any_of(
      scenario_.flights, [](const Flight& flight) { return !flight.problem.fixed_points.empty(); });
  return plan_.flights.size() > 1 && allows_threads(options_) && !has_stops &&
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
  const auto flights = static_cast<double>(plan_.flights.size());
  const int first = queued_ - count;
  const SideBySide how{
      .searches = count,
      // A large population keeps its turn while its device works, so each device needs one.
      .turns =
          is_shared_batch(plan_.settings.population) ? std::min(available_threads(), count) : count,
      // A step without a launch must not keep the others from their time.
      .in_step = plan_.settings.time_limit.has_value(),
      .devices = devices_};
  const std::int64_t before = plan_.evaluations;
  ProgressSum sum({first, before, first / flights}, count);
  const auto search = [&](int i, const SearchContext& context) {
    const bool reviewed = scenario_.separation && first + i > 0;
    waiting_[i].run_ahead(scenario_.flights[first + i].problem, reviewed, context);
  };
  // A search reports as if the flights before it were done.
  search_side_by_side(how, context_, search, [&](int i, const PlanProgress& alone) {
    const PlanProgress own{alone.flight, alone.evaluations - before,
                           alone.share - alone.flight / flights};
    if (options_.on_progress) report(sum.update(i, own));
  });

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
