#include "host/planning/flight_search.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "algorithms/selection/front.h"
#include "algorithms/selection/keys.h"
#include "host/flight/leg_interpolation.h"
#include "host/flight/track_check.h"
#include "host/planning/gene_bounds.h"
#include "host/planning/routes.h"
#include "host/planning/segment_search.h"
#include "host/planning/settings.h"
#include "host/planning/warm_start.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

/// The plan names the back end of its latest search, and all that its searches ran on with that.
void add_hardware(const std::string& backend, const std::string& hardware, Plan& plan) {
  if (std::exchange(plan.backend, backend) != backend || hardware.starts_with(plan.hardware)) {
    plan.hardware = hardware;
  } else if (plan.hardware.find(hardware) == std::string::npos) {
    plan.hardware += "; " + hardware;
  }
}

/// Leaves out which devices it uses, since a result depends only on their kind.
std::string describe_engine(const Engine& engine) {
  const std::string hardware = engine.hardware();
  return fmt::format("the back end {} ({})", engine.name(),
                     hardware.substr(0, hardware.find(", device ")));
}

/// Whether a flight is more than a line from a start to a goal.
bool is_whole_mission(const Scenario& scenario, const Flight& flight) {
  return scenario.vehicle.states_speed || flight.lands || !flight.stops.empty();
}

/// The least risk lies straight above the ends. The search of a whole mission leaves such legs out,
/// unless its places, or the ground that it must follow between them, are that steep.
Problem without_vertical_legs(const Scenario& scenario, const Flight& flight, Problem problem) {
  constexpr double kSteepest = 60;  // Degrees.
  Limits& limits = problem.limits;
  if (scenario.model != "route" || !is_whole_mission(scenario, flight) || limits.max_climb) {
    return problem;
  }
  const auto rises_over = [](double angle, std::span<const Vec3> line) {
    const auto is_steep = [gradient = std::tan(radians(angle))](Vec3 from, Vec3 to) {
      return std::abs(to.z - from.z) > gradient * horizontal_norm(to - from);
    };
    return std::ranges::adjacent_find(line, is_steep) != line.end();
  };
  std::vector<Vec3> places = {problem.start};
  for (const FixedPoint& point : problem.fixed_points) places.push_back(point.at);
  places.push_back(problem.goal);
  if (rises_over(45, places)) return problem;
  for (std::size_t i = 1; limits.max_height && i < places.size(); ++i) {
    if (rises_over(kSteepest, draped_leg(*problem.terrain, places[i - 1], {&places[i], 1}))) {
      return problem;
    }
  }
  limits.max_climb = kSteepest;
  return problem;
}

/// With its genes, and with none feasible that is out of bounds.
Population admitted(Engine& engine, Population population) {
  return without_out_of_bounds(engine.space(), engine.fetch(std::move(population)));
}

Population feasible_front(const Population& all) {
  std::vector<Member> feasible = all_members(all.size());
  std::erase_if(feasible, [&](Member member) { return !all.feasible(member); });
  const Population candidates = pick(all, feasible);
  return pick(candidates, non_dominated(candidates.objectives));
}

}  // namespace

FlightSearch::FlightSearch(const Scenario& scenario, const PlanOptions& options,
                           const SearchContext& context, Plan& plan, int flight,
                           std::optional<double> seconds)
    : scenario_(scenario),
      options_(options),
      context_(context),
      plan_(plan),
      flight_(flight),
      seconds_(seconds) {}

Population FlightSearch::run(const Problem& problem, const Review& review) {
  if (ahead_) return review_ahead(review);
  EndsAt ends_at;
  if (review) ends_at = [&review](const ReviewPoint& point) { return review(point.best); };
  Finished finished = search(problem, context_, ends_at);
  record(finished);
  return std::move(finished.result.best);
}

void FlightSearch::run_ahead(const Problem& problem, bool reviewed, const SearchContext& context) {
  const auto keep = [this](ReviewPoint point) {
    review_points_.push_back(std::move(point));
    return false;
  };
  ahead_ = reviewed ? search(problem, context, keep) : search(problem, context, nullptr);
}

FlightSearch::Finished FlightSearch::search(const Problem& problem, const SearchContext& context,
                                            const EndsAt& ends_at) {
  if (problem.fixed_points.empty()) return search_at_once(problem, context, ends_at);
  return SegmentSearch(*this, problem, context).run(ends_at);
}

FlightSearch::Finished FlightSearch::search_at_once(const Problem& problem,
                                                    const SearchContext& context,
                                                    const EndsAt& ends_at) {
  Finished finished;
  SearchResult& result = finished.result;
  SearchRecord search{.number = static_cast<int>(searches_)};
  bool restored = false;
  EngineOptions choice = context.engine;
  choice.on_gpu_passed_over = [&](const std::string& reason) { finished.gpu_passed_over = reason; };
  try {
    const std::unique_ptr<Engine> engine = next_engine(problem, std::move(choice));
    search.engine = describe_engine(*engine);
    if (context.checkpoint != nullptr) restore(search, *context.checkpoint, ends_at);
    restored = search.result.has_value();
    result = search.result ? std::move(*search.result) : advance(search, *engine, context, ends_at);
    finished.backend = engine->name();
    finished.hardware = engine->hardware();
  } catch (const EngineError& error) {  // While it was being made; earlier flights are still good.
    result = {.outcome = Outcome::kEngineFailed, .failure = error.what()};
  }
  if (restored) return finished;
  if (result.best.size() > 0) {
    take_snapshot(result.best, plan_.flights[flight_].evaluations + result.evaluations);
  }
  if (context.checkpoint != nullptr && result.outcome == Outcome::kComplete) {
    search.state.clear();
    search.result = result;
    save(search, *context.checkpoint);
  }
  return finished;
}

SearchResult FlightSearch::advance(SearchRecord& search, Engine& engine,
                                   const SearchContext& context, const EndsAt& ends_at) {
  std::atomic<bool> stop = false;
  bool ended_by_review = false;
  const auto observer = [&](const Progress& progress, const Algorithm& so_far) {
    observe(progress, so_far, engine, context);
    if (ends_at && progress.share >= search.next_review && progress.left > 0) {
      search.next_review = progress.share + 0.1;
      ReviewPoint point{admitted(engine, so_far.best()), progress.spent,
                        plan_.flights[flight_].history.size(), next_snapshot_};
      if (context.checkpoint != nullptr) search.reviews.push_back(point);
      ended_by_review = ends_at(std::move(point));
    }
    stop = ended_by_review || stopped_ || (context.interrupt != nullptr && *context.interrupt);
  };

  const std::string saved_state = std::exchange(search.state, {});
  SearchOptions options{.keep_population = options_.keep_population, .resume_from = saved_state};
  if (!options_.warm_start.empty()) {
    options.warm_start = engine_genes(options_.warm_start[flight_], scenario_, engine.space());
  }
  double last_save = elapsed();
  if (const Checkpoint* checkpoint = context.checkpoint) {
    options.keep_population = true;  // Whoever resumes may ask for it.
    options.checkpoint_due = [&, checkpoint] {
      return !ended_by_review && (stop || elapsed() >= last_save + checkpoint->interval());
    };
    options.save = [&, checkpoint](std::string state) {
      search.state = std::move(state);
      save(search, *checkpoint);
      search.state = std::string();
      last_save = elapsed();
    };
  }
  Budget budget = remaining_budget();
  budget.interrupt = &stop;
  const Settings settings{plan_.settings.population, plan_.settings.parameters};
  SearchResult result = run_search(engine, chosen_algorithm(scenario_, options_), settings, budget,
                                   observer, options);
  result.best = without_out_of_bounds(engine.space(), std::move(result.best));
  if (ended_by_review && result.outcome == Outcome::kInterrupted) {
    result.outcome = Outcome::kComplete;
  }
  return result;
}

void FlightSearch::visit(StateVisitor& visitor, SearchRecord& search) {
  visitor(search.engine, search.next_review, search.reviews, search.state, search.result);
  visitor(seconds_, next_snapshot_, plan_.flights[flight_].history);
}

void FlightSearch::save(SearchRecord& search, const Checkpoint& checkpoint) {
  double seconds = elapsed();
  checkpoint.save(flight_, search.number, [&](StateVisitor& visitor) {
    visitor(seconds);
    visit(visitor, search);
  });
}

void FlightSearch::restore(SearchRecord& search, Checkpoint& checkpoint, const EndsAt& ends_at) {
  const SearchRecord fresh = search;
  const bool saved = checkpoint.load(flight_, search.number, [&](StateVisitor& visitor) {
    visitor(earlier_seconds_);
    visit(visitor, search);
  });
  if (!saved) return;
  if (search.engine != fresh.engine) {
    throw InputError(fmt::format(
        "the checkpoint {} was made on {}, and would not go on alike on {}",
        checkpoint.file_of(flight_, search.number).string(), search.engine, fresh.engine));
  }
  begun_ = std::chrono::steady_clock::now();
  for (const ReviewPoint& point : search.reviews) {
    if (!ends_at || !ends_at(point)) continue;
    if (search.result && search.result->evaluations == point.evaluations) return;
    // It was run ahead, past the review that ends it now. Only a first search is, so start anew.
    plan_.flights[flight_].history.clear();
    next_snapshot_ = 0;
    search = fresh;
    return;
  }
}

void FlightSearch::record(const Finished& finished) {
  const SearchResult& result = finished.result;
  FlightPlan& flight = plan_.flights[flight_];
  flight.evaluations += result.evaluations;
  flight.stalled = result.stalled;
  if (options_.keep_population) flight.population = individuals_of(scenario_, result.population);
  plan_.evaluations += result.evaluations;
  plan_.seconds += result.seconds;
  plan_.profile += result.profile;
  if (!finished.backend.empty()) add_hardware(finished.backend, finished.hardware, plan_);
  if (!finished.gpu_passed_over.empty()) plan_.gpu_passed_over = finished.gpu_passed_over;
  if (result.outcome == Outcome::kEngineFailed) {
    plan_.outcome = Outcome::kEngineFailed;
    plan_.failure = result.failure;
  } else if (plan_.outcome == Outcome::kComplete && context_.interrupt != nullptr &&
             *context_.interrupt) {
    plan_.outcome = Outcome::kInterrupted;
  } else if (plan_.outcome == Outcome::kComplete && stopped_) {
    plan_.outcome = Outcome::kStopped;
  }
}

Population FlightSearch::review_ahead(const Review& review) {
  Population best = std::move(ahead_.value().result.best);
  ahead_.reset();
  for (ReviewPoint& point : std::exchange(review_points_, {})) {
    // A plan that was cut short will not search again, and so keeps all that it has.
    if (!review || plan_.outcome != Outcome::kComplete || !review(point.best)) continue;
    FlightPlan& flight = plan_.flights[flight_];
    plan_.evaluations -= flight.evaluations - point.evaluations;
    flight.evaluations = point.evaluations;
    flight.history.resize(point.snapshots);
    next_snapshot_ = point.next_snapshot;
    take_snapshot(point.best, point.evaluations);
    return std::move(point.best);
  }
  return best;
}

bool FlightSearch::can_go_on() const {
  const Budget left = remaining_budget();
  return plan_.outcome == Outcome::kComplete && left.seconds.value_or(1) > 0 &&
         (!left.evaluations || *left.evaluations >= plan_.settings.population);
}

double FlightSearch::elapsed() const {
  return earlier_seconds_ +
         std::chrono::duration<double>(std::chrono::steady_clock::now() - begun_).count();
}

Budget FlightSearch::remaining_budget() const {
  Budget budget{plan_.settings.evaluations, seconds_, nullptr, plan_.settings.stall};
  if (budget.evaluations) *budget.evaluations -= plan_.flights[flight_].evaluations;
  if (budget.seconds) budget.seconds = std::max(*seconds_ - elapsed(), 0.0);
  return budget;
}

std::unique_ptr<Engine> FlightSearch::next_engine(const Problem& problem, EngineOptions choice) {
  constexpr int kFlightBits = 24;
  choice.flight = static_cast<std::uint32_t>(flight_) | searches_++ << kFlightBits;
  const auto make = options_.engine_maker ? options_.engine_maker : make_engine;
  const Problem roomy = with_room_for(scenario_.vehicle, problem);
  const Flight& flight = scenario_.flights[flight_];
  return make(with_search_slack(without_vertical_legs(scenario_, flight, roomy)), choice);
}

void FlightSearch::observe(const Progress& progress, const Algorithm& search, Engine& engine,
                           const SearchContext& context) {
  constexpr double kSnapshots = 100;
  const bool keeps_bounds = options_.own_algorithm == nullptr;
  const std::int64_t spent = plan_.flights[flight_].evaluations + progress.spent;
  const double share =
      static_cast<double>(spent) / std::max(static_cast<double>(spent + progress.left), 1.0);
  if (share >= next_snapshot_ && progress.left > 0) {
    next_snapshot_ = (std::floor(share * kSnapshots + 1e-6) + 1) / kSnapshots;
    const bool needs_genes = !keeps_bounds || (options_.on_snapshot && options_.snapshot_genes);
    take_snapshot(needs_genes ? admitted(engine, search.best()) : search.best(), spent);
  }
  const PlanProgress now{flight_, plan_.evaluations + progress.spent,
                         (flight_ + share) / static_cast<double>(plan_.flights.size())};
  if (context.on_progress) context.on_progress(now);
  if (options_.on_front) {
    const Population front = engine.fetch(
        feasible_front(keeps_bounds ? search.best() : admitted(engine, search.best())));
    stopped_ = options_.on_front(now, individuals_of(scenario_, front));
  }
}

void FlightSearch::take_snapshot(const Population& best, std::int64_t evaluations) {
  if (options_.on_snapshot) options_.on_snapshot(flight_, evaluations, best);
  Snapshot snapshot{evaluations, elapsed()};
  double feasible = 0;
  for (Index i = 0; i < best.size(); ++i) {
    if (!best.feasible(i)) continue;
    ++feasible;
    snapshot.best.resize(best.objectives.rows(), HUGE_VAL);
    for (Index k = 0; k < best.objectives.rows(); ++k) {
      snapshot.best[k] = std::min<double>(snapshot.best[k], best.objectives(k, i));
    }
  }
  snapshot.feasible_share = feasible / std::max(static_cast<double>(best.size()), 1.0);

  std::vector<Snapshot>& history = plan_.flights[flight_].history;
  if (!history.empty() && history.back().evaluations == evaluations) history.pop_back();
  history.push_back(std::move(snapshot));
}

}  // namespace pathfront
