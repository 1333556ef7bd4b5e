#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "algorithms/problems/box_problem.h"

// The field's standard problems with known fronts, on which an algorithm can be validated.

namespace pathfront {

// Zitzler, Deb and Thiele 2000: Comparison of multiobjective evolutionary algorithms: empirical
// results. Evolutionary Computation 8(2), 173-195.
BoxProblem zdt1(int genes = 30);
BoxProblem zdt2(int genes = 30);
BoxProblem zdt3(int genes = 30);

// Deb, Thiele, Laumanns and Zitzler 2002: Scalable multi-objective optimization test problems.
// Proceedings of CEC 2002, 825-830. There are `objectives - 1 + distance_genes` genes.
BoxProblem dtlz1(int objectives = 3, int distance_genes = 5);
BoxProblem dtlz2(int objectives = 3, int distance_genes = 10);

// Ma and Wang 2019: Evolutionary constrained multiobjective optimization: test suite construction
// and performance comparisons. IEEE Transactions on Evolutionary Computation 23(6), 972-986.
BoxProblem mw1(int genes = 15);
BoxProblem mw2(int genes = 15);
BoxProblem mw3(int genes = 15);

/// One of the problems above at its usual size, as studies and Python name it.
struct TestProblemInfo {
  std::string_view name;
  std::string_view title;
  BoxProblem (*make)();
};

std::span<const TestProblemInfo> test_problem_table();

/// Ignores letter case. Null if there is none of that name.
const TestProblemInfo* find_test_problem(std::string_view name);

/// Throws `InputError` for an unknown name, and suggests the nearest one.
BoxProblem test_problem_named(std::string_view name);

}  // namespace pathfront
