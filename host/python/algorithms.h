#pragma once

#include <atomic>
#include <map>
#include <string>

#include "algorithms/algorithm.h"
#include "host/python/conversions.h"
#include "host/scenario/scenario.h"

namespace pathfront::python {

/// A Python function as an algorithm. It must outlive the descriptions that it gives.
struct FunctionAlgorithm {
  std::string name;
  std::map<std::string, bool> parameters;  ///< The numeric ones, and whether each is whole.
  py::object search;  ///< From an engine to an array of genes, or to None if it was stopped.

  AlgorithmInfo description() const;
  /// With `interrupt`, a KeyboardInterrupt in the function sets that and ends only the search.
  AlgorithmInfo on(const Scenario& scenario, std::atomic<bool>* interrupt = nullptr) const;
};

void bind_algorithms(py::module_& core);

}  // namespace pathfront::python
