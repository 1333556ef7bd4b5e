#include "algorithms/problems/test_problems.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "algorithms/selection/weights.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

using GeneColumn = Eigen::Ref<const Eigen::ArrayXd>;
using std::numbers::pi;

BoxProblem in_unit_box(int genes, int objectives, int constraints) {
  if (objectives < 1 || genes < objectives) {
    throw InputError(
        fmt::format("a test problem cannot have {} objectives and {} genes", objectives, genes));
  }
  return {Eigen::ArrayXd::Zero(genes), Eigen::ArrayXd::Ones(genes), objectives, constraints, {}};
}

/// The form that ZDT and MW share. The first objective is the first gene. The second follows from
/// it and from a distance g, which is 1 at best. Constraints depend only on the objectives.
struct TwoObjectives {
  double (*distance)(const GeneColumn& x);
  double (*second)(double f1, double g);
  std::vector<double (*)(double f1, double f2)> constraints = {};

  bool feasible(double f1, double f2) const {
    return std::ranges::all_of(constraints, [&](auto excess) { return excess(f1, f2) <= 0; });
  }

  /// The least feasible second objective below `limit`, or else `limit`.
  double least_second(double f1, double limit) const {
    constexpr double kStep = 1e-3;
    double f2 = second(f1, 1);
    if (feasible(f1, f2)) return std::min(f2, limit);
    while (f2 < limit && !feasible(f1, f2)) f2 += kStep;
    if (!feasible(f1, f2)) return limit;
    for (int halving = 1; halving <= 30; ++halving) {
      if (const double lower = f2 - std::ldexp(kStep, -halving); feasible(f1, lower)) f2 = lower;
    }
    return std::min(f2, limit);
  }

  /// At even steps of the first objective, wherever the front has a point.
  Points true_front() const {
    constexpr int kSteps = 1000;
    constexpr double kAboveAnyFront = 2;
    std::vector<double> values;
    for (int step = 0; step <= kSteps; ++step) {
      const double f1 = static_cast<double>(step) / kSteps;
      const double limit = values.empty() ? kAboveAnyFront : values.back();
      if (const double f2 = least_second(f1, limit); f2 < limit) {
        values.insert(values.end(), {f1, f2});
      }
    }
    return Points::Map(values.data(), 2, std::ssize(values) / 2);
  }

  BoxProblem problem(int genes) const {
    BoxProblem made = in_unit_box(genes, 2, static_cast<int>(constraints.size()));
    made.function = [form = *this](const BoxGenes& batch, BoxScores& scores) {
      for (Index i = 0; i < batch.cols(); ++i) {
        const double f1 = batch(0, i);
        const double f2 = form.second(f1, form.distance(batch.col(i)));
        scores.objectives.col(i) << f1, f2;
        for (Index k = 0; k < scores.constraints.rows(); ++k) {
          scores.constraints(k, i) = form.constraints[k](f1, f2);
        }
      }
    };
    made.true_front = true_front();
    return made;
  }
};

double zdt_distance(const GeneColumn& x) { return 1 + 9 * x.tail(x.size() - 1).mean(); }

/// 1 plus the sum of `term(i, n)` over all genes i but the first, of n.
template <class Term>
double mw_distance(const GeneColumn& x, const Term& term) {
  double distance = 1;
  for (Index i = 1; i < x.size(); ++i) distance += term(i, static_cast<double>(x.size()));
  return distance;
}

/// 0 at 0, and nearly 1 far from it.
double mw_well(double offset) { return 1 - std::exp(-10 * offset * offset); }

/// The waves along the boundary of a constraint.
double mw_waves(double height, double frequency, int power, double f1, double f2) {
  return height * std::pow(std::sin(frequency * std::numbers::sqrt2 * (f2 - f1)), power);
}

/// The form of DTLZ. The first genes place a point on the front, each by dividing what is left of
/// it in two parts. The other genes give the factor by which the point lies beyond the front.
BoxProblem dtlz(int objectives, int distance_genes, double (*factor)(const GeneColumn& rest),
                double (*part)(double x)) {
  BoxProblem made = in_unit_box(objectives - 1 + distance_genes, objectives, 0);
  made.function = [=](const BoxGenes& batch, BoxScores& scores) {
    for (Index i = 0; i < batch.cols(); ++i) {
      double left = factor(batch.col(i).tail(distance_genes));
      for (int k = 0; k < objectives - 1; ++k) {
        scores.objectives(objectives - 1 - k, i) = left * part(1 - batch(k, i));
        left *= part(batch(k, i));
      }
      scores.objectives(0, i) = left;
    }
  };
  return made;
}

/// Points whose coordinates sum to 1. For three objectives, a whole lattice of 43 divisions.
Points simplex_points(int objectives) {
  const Points points = even_directions(objectives, objectives > 1 ? 990 : 1).cast<double>();
  return points.rowwise() / points.colwise().sum();
}

}  // namespace

BoxProblem zdt1(int genes) {
  const auto second = [](double f1, double g) { return g * (1 - std::sqrt(f1 / g)); };
  return TwoObjectives{zdt_distance, second}.problem(genes);
}

BoxProblem zdt2(int genes) {
  const auto second = [](double f1, double g) { return g - f1 * f1 / g; };
  return TwoObjectives{zdt_distance, second}.problem(genes);
}

BoxProblem zdt3(int genes) {
  const auto second = [](double f1, double g) {
    return g * (1 - std::sqrt(f1 / g)) - f1 * std::sin(10 * pi * f1);
  };
  return TwoObjectives{zdt_distance, second}.problem(genes);
}

BoxProblem dtlz1(int objectives, int distance_genes) {
  const auto factor = [](const GeneColumn& rest) {
    double sum = 0;
    for (const double x : rest) sum += 1 + (x - 0.5) * (x - 0.5) - std::cos(20 * pi * (x - 0.5));
    return (1 + 100 * sum) / 2;
  };
  BoxProblem made = dtlz(objectives, distance_genes, factor, [](double x) { return x; });
  made.true_front = simplex_points(objectives) / 2;
  return made;
}

BoxProblem dtlz2(int objectives, int distance_genes) {
  const auto factor = [](const GeneColumn& rest) { return 1 + (rest - 0.5).square().sum(); };
  // The cosine of x right angles, in a form that is exactly 0 at 1.
  const auto part = [](double x) { return std::sin((1 - x) * pi / 2); };
  BoxProblem made = dtlz(objectives, distance_genes, factor, part);
  const Points points = simplex_points(objectives);
  made.true_front = points.rowwise() / points.square().colwise().sum().sqrt();
  return made;
}

BoxProblem mw1(int genes) {
  const auto distance = [](const GeneColumn& x) {
    return mw_distance(x, [&](Index i, double n) {
      return mw_well(std::pow(x[i], n - 2) - 0.5 - static_cast<double>(i) / (2 * n));
    });
  };
  const auto second = [](double f1, double g) { return g - 0.85 * f1; };
  const auto outer = [](double f1, double f2) {
    return f1 + f2 - 1 - mw_waves(0.5, 2 * pi, 8, f1, f2);
  };
  return TwoObjectives{distance, second, {outer}}.problem(genes);
}

BoxProblem mw2(int genes) {
  const auto distance = [](const GeneColumn& x) {
    return mw_distance(x, [&](Index i, double n) {
      const double z = mw_well(x[i] - static_cast<double>(i) / n);
      return 0.1 / n * z * z + 1.5 - 1.5 * std::cos(2 * pi * z);
    });
  };
  const auto second = [](double f1, double g) { return g - f1; };
  const auto outer = [](double f1, double f2) {
    return f1 + f2 - 1 - mw_waves(0.5, 3 * pi, 8, f1, f2);
  };
  return TwoObjectives{distance, second, {outer}}.problem(genes);
}

BoxProblem mw3(int genes) {
  const auto distance = [](const GeneColumn& x) {
    return mw_distance(x, [&](Index i, double /*n*/) {
      return 2 * std::pow(x[i] + std::pow(x[i - 1] - 0.5, 2) - 1, 2);
    });
  };
  const auto second = [](double f1, double g) { return g - f1; };
  const auto outer = [](double f1, double f2) {
    return f1 + f2 - 1.05 - mw_waves(0.45, 0.75 * pi, 6, f1, f2);
  };
  const auto inner = [](double f1, double f2) {
    return 0.85 - f1 - f2 + mw_waves(0.3, 0.75 * pi, 2, f1, f2);
  };
  return TwoObjectives{distance, second, {outer, inner}}.problem(genes);
}

std::span<const TestProblemInfo> test_problem_table() {
  static constexpr auto kTable = std::to_array<TestProblemInfo>({
      {"zdt1", "30 genes, 2 objectives: a convex front", [] { return zdt1(); }},
      {"zdt2", "30 genes, 2 objectives: a concave front", [] { return zdt2(); }},
      {"zdt3", "30 genes, 2 objectives: a front in five pieces", [] { return zdt3(); }},
      {"dtlz1", "7 genes, 3 objectives: a plane, behind many local fronts", [] { return dtlz1(); }},
      {"dtlz2", "12 genes, 3 objectives: an eighth of a sphere", [] { return dtlz2(); }},
      {"mw1", "15 genes, 2 objectives, 1 constraint: a line that is cut into pieces",
       [] { return mw1(); }},
      {"mw2", "15 genes, 2 objectives, 1 constraint: a line, behind local fronts",
       [] { return mw2(); }},
      {"mw3", "15 genes, 2 objectives, 2 constraints: a front that partly follows one of them",
       [] { return mw3(); }},
  });
  return kTable;
}

const TestProblemInfo* find_test_problem(std::string_view name) {
  const std::span<const TestProblemInfo> table = test_problem_table();
  const auto entry = std::ranges::find(table, lower_case(name), &TestProblemInfo::name);
  return entry != table.end() ? &*entry : nullptr;
}

BoxProblem test_problem_named(std::string_view name) {
  if (const TestProblemInfo* info = find_test_problem(name)) return info->make();
  std::vector<std::string_view> names(test_problem_table().size());
  std::ranges::transform(test_problem_table(), names.begin(), &TestProblemInfo::name);
  throw InputError(fmt::format("unknown test problem '{}'; did you mean '{}'?", name,
                               nearest_name(lower_case(name), names)));
}

}  // namespace pathfront
