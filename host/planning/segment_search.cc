#include "host/planning/segment_search.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/planning/side_by_side.h"
#include "kernels/parallel.h"

namespace pathfront {

FlightSearch::SegmentSearch::SegmentSearch(FlightSearch& flight, const Problem& problem,
                                           const SearchContext& context)
    : flight_(flight),
      problem_(problem),
      context_(context),
      segmented_(flight.scenario_, problem),
      budget_(flight.remaining_budget()) {}

FlightSearch::Finished FlightSearch::SegmentSearch::run(const EndsAt& ends_at) && {
  const bool reviewed = ends_at && flight_.flight_ > 0;  // The first flight is in nobody's way.
  const bool has_second_half = reviewed || !segmented_.separable();
  SearchResult& result = total_.result;
  const auto take_snapshot = [&] {
    if (result.best.size() == 0) return;
    flight_.take_snapshot(result.best,
                          flight_.plan_.flights[flight_.flight_].evaluations + result.evaluations);
  };
  search_segments(has_second_half ? 0.5 : 1);
  take_snapshot();
  if (has_second_half && result.outcome == Outcome::kComplete && result.best.size() > 0 &&
      !(reviewed && ends_at({result.best, result.evaluations, 0, 0}))) {
    search_whole(0.5);
    take_snapshot();
  }
  if (result.population.size() == 0) result.population = result.best;
  return std::move(total_);
}

void FlightSearch::SegmentSearch::search_segments(double share) {
  constexpr int kLeastJoined = 100;
  const std::vector<Segment>& segments = segmented_.segments();
  const PlanOptions& options = flight_.options_;
  // A segment has points to suit its length, and a budget to suit its points.
  double points = 0;
  for (const Segment& segment : segments) points += segment.problem.points;
  std::vector<Part> parts;
  parts.reserve(segments.size());
  for (const Segment& segment : segments) {
    parts.push_back(
        next_part(segment.problem, share * segment.problem.points / points,
                  options.warm_start.empty()
                      ? std::vector<double>()
                      : segmented_.genes_of(segment, options.warm_start[flight_.flight_])));
  }
  if (allows_threads(options)) {
    search_together(parts, share);
  } else {
    search_in_turn(parts, share);
  }
  std::vector<Population> found;
  found.reserve(parts.size());
  for (Part& part : parts) found.push_back(std::move(part.finished.result.best));
  total_.result.best = segmented_.join(found, std::max(options.routes, kLeastJoined));
  if (segmented_.separable() && problem_.constraints.empty()) add_histories(parts);
}

void FlightSearch::SegmentSearch::add_histories(std::span<const Part> parts) {
  constexpr int kSnapshots = 20;
  const Population& joined = total_.result.best;
  if (joined.size() == 0 || (joined.violation > 0).any()) return;
  FlightPlan& flight = flight_.plan_.flights[flight_.flight_];
  const Eigen::ArrayXf least = joined.objectives.rowwise().minCoeff();
  const double begun = flight.history.empty() ? 0 : flight.history.back().seconds;
  for (int step = 1; step < kSnapshots; ++step) {
    // The final best, and what each segment was yet to gain.
    Snapshot sum{flight.evaluations, begun, 1, {least.begin(), least.end()}};
    for (const Part& part : parts) {
      const std::vector<Snapshot>& own = part.plan.flights.back().history;
      const Snapshot& then = own[own.size() * step / kSnapshots];
      sum.evaluations += then.evaluations;
      sum.seconds = std::max(sum.seconds, begun + then.seconds);
      sum.feasible_share = std::min(sum.feasible_share, then.feasible_share);
      if (then.best.empty() || own.back().best.empty()) sum.best.clear();
      for (std::size_t k = 0; k < sum.best.size(); ++k) {
        sum.best[k] += then.best[k] - own.back().best[k];
      }
    }
    if (flight.history.empty() || flight.history.back().evaluations < sum.evaluations) {
      flight.history.push_back(std::move(sum));
    }
  }
}

void FlightSearch::SegmentSearch::search_whole(double share) {
  SearchResult& result = total_.result;
  const Columns& joined = result.best.genes;
  Part whole = next_part(problem_, share,
                         flight_.scenario_.to_scenario_genes(
                             std::vector<double>(joined.data(), joined.data() + joined.size())));
  search_in_turn({&whole, 1}, 1);
  SearchResult& found = whole.finished.result;
  segmented_.write_fixed_points(found.best.genes);
  segmented_.write_fixed_points(found.population.genes);
  // A search for a plane may check more limits than the problem has, so only their sum is kept.
  found.best.violations.setZero(result.best.violations.rows(), found.best.size());
  result.best = merge(result.best, found.best);
  result.population = std::move(found.population);
}

FlightSearch::SegmentSearch::Part FlightSearch::SegmentSearch::next_part(
    const Problem& problem, double share, std::vector<double> warm_start) {
  const PlanOptions& given = flight_.options_;
  Part part{&problem,
            share,
            flight_.searches_++,
            {.algorithm = given.algorithm,
             .own_algorithm = given.own_algorithm,
             .engine_maker = given.engine_maker,
             .keep_population = given.keep_population},
            {.settings = flight_.plan_.settings}};
  part.plan.flights.resize(flight_.flight_ + 1);
  if (!warm_start.empty()) {
    part.options.warm_start.resize(flight_.flight_);
    part.options.warm_start.push_back(std::move(warm_start));
  }
  const double before = std::exchange(allotted_, std::min(allotted_ + share, 1.0));
  if (const std::optional<std::int64_t> all = budget_.evaluations) {
    const auto up_to = [&all](double fraction) {
      return std::min<std::int64_t>(std::llround(fraction * static_cast<double>(*all)), *all);
    };
    part.plan.settings.evaluations = up_to(allotted_) - up_to(before);
  }
  return part;
}

void FlightSearch::SegmentSearch::search(Part& part, const SearchContext& context,
                                         std::optional<double> seconds) {
  FlightSearch own(flight_.scenario_, part.options, context, part.plan, flight_.flight_, seconds);
  own.searches_ = part.number;
  part.finished = own.search_at_once(*part.problem, context, nullptr);
  part.seconds = own.elapsed();
}

std::optional<double> FlightSearch::SegmentSearch::seconds_until(double deadline) const {
  if (!budget_.seconds) return std::nullopt;
  return std::max(deadline * *budget_.seconds - seconds_, 0.0);
}

PlanProgress FlightSearch::SegmentSearch::added_by(const Part& part,
                                                   const PlanProgress& reported) const {
  const double done = reported.share * (reported.flight + 1) - reported.flight;
  return {reported.flight, reported.evaluations,
          done * part.share / static_cast<double>(flight_.plan_.flights.size())};
}

PlanProgress FlightSearch::SegmentSearch::progress_so_far() const {
  return {flight_.flight_, flight_.plan_.evaluations + total_.result.evaluations,
          (flight_.flight_ + done_) / static_cast<double>(flight_.plan_.flights.size())};
}

void FlightSearch::SegmentSearch::search_in_turn(std::span<Part> parts, double deadline) {
  for (Part& part : parts) {
    if (total_.result.outcome != Outcome::kComplete) return;
    ProgressSum sum(progress_so_far(), 1);
    SearchContext context = context_;
    context.on_progress = [&](const PlanProgress& reported) {
      if (context_.on_progress) context_.on_progress(sum.update(0, added_by(part, reported)));
    };
    search(part, context, seconds_until(std::min(done_ + part.share, deadline)));
    add(part);
    seconds_ += part.seconds;
    total_.result.seconds += part.finished.result.seconds;
  }
}

void FlightSearch::SegmentSearch::search_together(std::span<Part> parts, double deadline) {
  const auto count = static_cast<int>(parts.size());
  SearchContext context = context_;
  context.engine.flights = count;
  std::vector<int> devices = context.engine.further_devices;
  devices.insert(devices.begin(), context.engine.device);
  const std::optional<double> seconds = seconds_until(deadline);
  ProgressSum sum(progress_so_far(), count);
  // In step, so that every segment has a route to show whenever the plan is interrupted.
  search_side_by_side(
      {count, std::min(available_threads(), count), true, devices}, context,
      [&](int i, const SearchContext& own) { search(parts[i], own, seconds); },
      [&](int i, const PlanProgress& reported) {
        if (!context_.on_progress) return;
        context_.on_progress(sum.update(i, added_by(parts[i], reported)));
      });
  for (const Part& part : parts) add(part);
  const double longest = std::ranges::max_element(parts, {}, &Part::seconds)->seconds;
  seconds_ += longest;
  total_.result.seconds += longest;
}

void FlightSearch::SegmentSearch::add(const Part& part) {
  const Finished& own = part.finished;
  SearchResult& result = total_.result;
  done_ += part.share;
  result.evaluations += own.result.evaluations;
  result.profile += own.result.profile;
  result.stalled = result.stalled || own.result.stalled;
  if (own.result.outcome != Outcome::kComplete && result.outcome != Outcome::kEngineFailed) {
    result.outcome = own.result.outcome;
    result.failure = own.result.failure;
  }
  if (total_.backend.empty()) {
    total_.backend = own.backend;
    total_.hardware = own.hardware;
    total_.gpu_passed_over = own.gpu_passed_over;
  }
}

}  // namespace pathfront
