#include "algorithms/geometry/optimization_objective.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/reference/path.h"
#include "kernels/reference/scorer.h"
#include "kernels/reference/travel_cost.h"

namespace pathfront {
namespace {

/// By how much a term that measures distance grows with each metre, near the straight line.
double growth_per_metre(const Problem& problem, const TermInfo& info) {
  return info.unit == Unit::kMetres ? 1 : 1 / std::max(problem.straight_distance(), 1e-3);
}

/// The objectives on the straight line, raised where it is within twice the clearance of the
/// ground. They show what size each objective has on this problem.
std::vector<double> objectives_of_direct_route(Problem problem) {
  problem.encoding = Encoding::kCartesian;
  problem.limits.terrain_along_legs = false;  // The limits' scores are not used, so spare the work.
  problem.polygons = nullptr;
  problem.overhead = {};
  std::vector<double> genes;
  for (int i = 1; i <= problem.points; ++i) {
    const Vec3 point = between(problem.start, problem.goal, i / (problem.points + 1.0));
    const double ground = problem.terrain->ground(point.x, point.y).value_or(-HUGE_VAL);
    genes.insert(genes.end(),
                 {point.x, point.y, std::max(point.z, ground + 2 * problem.limits.clearance)});
  }
  return reference::Scorer(problem).score_terms(genes).objectives;
}

std::vector<double> scales_to_metres(const Problem& problem) {
  std::vector<double> direct;
  std::vector<double> scales;
  for (const Objective& objective : problem.objectives) {
    bool has_unit = true;
    double weights = 0;
    for (const auto& [term, weight] : objective.terms) {
      const TermInfo& info = info_of(term);
      has_unit = has_unit && (info.unit == Unit::kMetres || info.measures_distance);
      weights += std::abs(weight) * (info.measures_distance ? growth_per_metre(problem, info) : 1);
    }
    if (has_unit || weights == 0) {
      scales.push_back(weights > 0 ? 1 / weights : 0);
      continue;
    }
    if (direct.empty()) direct = objectives_of_direct_route(problem);
    const double size = std::abs(direct[scales.size()]);
    scales.push_back(problem.straight_distance() / (size > 1e-6 * weights ? size : weights));
  }
  return scales;
}

/// The number of parts that a mean is taken over; 1 for a sum.
int parts_in_mean(const Problem& problem, const TermInfo& info) {
  if (info.additive) return 1;
  if (info.scope == Scope::kFreePoint) return problem.points;
  if (info.scope == Scope::kSample) return problem.samples();
  return std::max(problem.samples() - (info.scope == Scope::kLeg ? 1 : 2), 1);
}

}  // namespace

bool measures_distance(const Objective& objective) {
  return !objective.callback && std::ranges::all_of(objective.terms, [](const WeightedTerm& part) {
    return info_of(part.term).measures_distance;
  });
}

bool measures_flying(const Objective& objective) {
  return !objective.callback && std::ranges::all_of(objective.terms, [](const WeightedTerm& part) {
    return part.term == Term::kTime || part.term == Term::kEnergy;
  });
}

OptimizationObjective::OptimizationObjective(const Problem& problem) {
  Problem piece = problem;
  piece.points = 1;
  shared_ = std::make_shared<const Shared>(Shared{problem, piece, scales_to_metres(problem)});
}

OptimizationObjective OptimizationObjective::weighted(std::span<const double> weights) const {
  const Problem& problem = shared_->problem;
  OptimizationObjective result(shared_);
  double length_weight = 0;
  TravelCost flying;
  double total = 0;
  for (int i = 0; i < std::ssize(weights); ++i) {
    total += weights[i];
    for (const auto& [term, term_weight] : problem.objectives[i].terms) {
      const TermInfo& info = info_of(term);
      const double weight = weights[i] * metres_per_unit(i) * term_weight;
      if (weight <= 0) continue;  // A search cannot follow negative costs.
      if (info.measures_distance) {
        length_weight += weight * growth_per_metre(problem, info);
      } else if (term == Term::kTime || term == Term::kEnergy) {
        (term == Term::kTime ? flying.time : flying.energy) += weight;
      } else if (info.scope != Scope::kPath) {
        // A layer that does not fade is known along a whole leg before its altitude is.
        const bool any_altitude = is_layer(term) && problem.layers[layer_of(term)].half_height <= 0;
        auto& parts = info.scope == Scope::kCorner                ? result.corners_
                      : info.role == Role::kRisk && !any_altitude ? result.risks_
                                                                  : result.others_;
        parts.push_back({&info, weight / parts_in_mean(problem, info)});
        result.reads_clearance_ |= info.reads == Reads::kLegClearance;
      }
    }
  }
  const double divisor = std::max(length_weight, 1.0);
  for (auto* parts : {&result.risks_, &result.others_, &result.corners_}) {
    for (Part& part : *parts) {
      part.weight /= divisor;
      if (part.info->term == Term::kTerrainRisk) {
        result.terrain_risk_weight_ += part.weight;
      } else if (parts != &result.corners_) {
        result.beside_terrain_.push_back(part);
      }
    }
  }
  result.flying_weights_ = {flying.time / divisor, flying.energy / divisor};
  result.total_weight_ = 1 + std::max(total - length_weight, 0.0) / divisor;
  return result;
}

reference::LegClearance OptimizationObjective::clearance(Vec3 from, Vec3 to) const {
  const Problem& problem = shared_->problem;
  return reference::leg_clearance(problem.floor_or_terrain(),
                                  reads_clearance_ ? problem.limits.clearance : 0, from, to);
}

/// Without `over_floor`, it walks the leg if a term asks for that.
double OptimizationObjective::sum(std::span<const Part> parts, Vec3 from, Vec3 to,
                                  const reference::LegClearance* over_floor) const {
  double cost = 0;
  for (const auto& [info, weight] : parts) {
    const std::array points = {from, to, to};  // The free point is the middle one.
    const bool on_leg = info->scope == Scope::kLeg;
    const std::span samples = std::span(points).subspan(on_leg ? 0 : 1, on_leg ? 2 : 1);
    std::array<double, 2> heights{};
    for (std::size_t i = 0; info->reads == Reads::kSampleHeights && i < samples.size(); ++i) {
      heights[i] = reference::height_above(*shared_->problem.terrain, samples[i]);
    }
    reference::LegClearance walked;
    if (info->reads == Reads::kLegClearance)
      walked = over_floor ? *over_floor : clearance(from, to);
    const reference::Path piece{
        shared_->piece, points, samples, {heights.data(), samples.size()}, {&walked, 1}};
    cost += weight * std::max(reference::term_value(piece, info->term), 0.0);
  }
  return cost;
}

double OptimizationObjective::leg_cost(Vec3 from, Vec3 to,
                                       const reference::LegClearance& over_floor) const {
  double cost = norm(to - from) + flying_cost(from, to);
  if (!risks_.empty()) cost += sum(risks_, from, to, &over_floor);
  if (!others_.empty()) cost += sum(others_, from, to, &over_floor);
  return cost;
}

double OptimizationObjective::flying_cost(Vec3 from, Vec3 to) const {
  return costs_flying() ? weighted_cost(reference::leg_cost(shared_->problem, from, to)) : 0;
}

Eigen::Array44f OptimizationObjective::flying_costs(Vec3 from, Vec3 to,
                                                    const Eigen::Array44f& rises) const {
  const Performance& vehicle = shared_->problem.performance;
  const double cruising = reference::cruising_time(shared_->problem, from, to);
  const auto weight_of = [this](TravelCost cost) {
    return static_cast<float>(weighted_cost(cost));
  };
  const Eigen::Array44f vertical = (rises / static_cast<float>(vehicle.climb_rate))
                                       .max(-rises / static_cast<float>(vehicle.descent_rate));
  return weight_of(reference::leg_cost(vehicle, cruising, 0)) +
         weight_of(reference::hold_cost(vehicle, 1)) *
             (vertical - static_cast<float>(cruising)).max(0.0F) +
         weight_of({.energy = vehicle.energy_to_rise(1)}) * rises.max(0.0F);
}

double OptimizationObjective::least_cost_a_metre() const {
  const Problem& problem = shared_->problem;
  const Limits& limits = problem.limits;
  const double ratio = limits.clearance / limits.max_height.value_or(HUGE_VAL);
  const double cost = 1 + terrain_risk_weight_ * ratio * ratio;
  const double distance = horizontal_norm(problem.goal - problem.start);
  if (!costs_flying() || distance == 0) return cost;
  // In a uniform wind the straight line is the quickest. A raster may have a tailwind elsewhere.
  const double pace =
      problem.wind.uniform()
          ? reference::cruising_time(problem, problem.start, problem.goal) / distance
          : 1 / (problem.performance.airspeed + problem.wind.strongest());
  return cost + weighted_cost(reference::leg_cost(problem.performance, pace, 0));
}

double OptimizationObjective::risk_cost(Vec3 from, Vec3 to, double height) const {
  constexpr double kLastPart = 1e-3;
  double cost = 0;
  for (const Part& part : risks_) {
    if (part.info->term == Term::kTerrainRisk) {
      const double clearance = shared_->problem.limits.clearance;
      const double ratio = clearance / std::max(height, clearance / 10);
      cost += part.weight * ratio * ratio * norm(to - from);
      continue;
    }
    const bool grows_with_leg = part.info->scope == Scope::kLeg && part.info->additive;
    const double used = grows_with_leg && !is_layer(part.info->term) ? kLastPart : 1;
    cost += sum({&part, 1}, between(to, from, used), to, nullptr) / used;
  }
  return cost;
}

double OptimizationObjective::corner_cost(Vec3 previous, Vec3 corner, Vec3 next) const {
  const std::array points = {previous, corner, next};
  double cost = 0;
  for (const auto& [info, weight] : corners_) {
    cost += weight * reference::term_value({shared_->piece, points, points}, info->term);
  }
  return cost;
}

}  // namespace pathfront
