#include <fmt/core.h>

#include <algorithm>

#include "host/io/text_file.h"
#include "host/scenario/sections.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

void check_needs(const Entry& root, const Problem& problem, Term term) {
  const Limits& limits = problem.limits;
  const TermInfo& info = info_of(term);
  const auto require = [&](bool met, std::string_view key, std::string_view what) {
    if (!met) root["limits"][key].fail(fmt::format("the term {} needs {}", info.name, what));
  };
  switch (info.needs) {
    case Needs::kClearance:
      return require(limits.clearance >= 1e-3, "clearance", "a clearance above 0, 1 mm at least");
    case Needs::kHeightBand:
      return require(limits.max_height.has_value(), "max_height", "the top of the height band");
    case Needs::kMaxTurn:
      return require(limits.max_turn.has_value(), "max_turn", "the greatest turn");
    case Needs::kPower:
      if (problem.performance.knows_power()) return;
      root["vehicle"]["cruise_power"].fail("the term energy needs the vehicle's power");
    case Needs::kNothing:
      return;
  }
}

std::vector<WeightedTerm> read_terms(const Entry& table, const Problem& problem,
                                     const Allowed& weights) {
  std::vector<std::string_view> known = names_in(term_catalog());
  const auto built_in = std::ssize(known);
  for (const Layer& layer : problem.layers) known.push_back(layer.name);
  table.allow_keys(known);

  std::vector<WeightedTerm> terms;
  for (const Entry& weight : table.members()) {
    const auto index = std::ranges::find(known, weight.key()) - known.begin();
    const Term term = index < built_in ? term_catalog()[index].term
                                       : term_of_layer(static_cast<int>(index - built_in));
    terms.push_back({term, weight.number(weights)});
  }
  std::erase_if(terms, [](const WeightedTerm& term) { return term.weight == 0; });
  if (terms.empty()) table.fail("needs a term with a weight, as in { length = 1 }");
  return terms;
}

std::string name_of_term(const Problem& problem, Term term) {
  return is_layer(term) ? problem.layers[layer_of(term)].name : std::string(name_of(term));
}

void check_name(const Entry& table, const Problem& problem, const std::string& name,
                bool of_constraint) {
  const std::optional<std::string> fault = fault_of_name(problem, name, of_constraint);
  if (fault) (table["name"] ? table["name"] : table).fail(*fault);
}

Objective read_objective(const Entry& table, const Problem& problem) {
  table.allow_keys({"name", "terms"});
  Objective objective{.terms = read_terms(table["terms"], problem, kNotNegative)};
  const bool named_by_term = !table["name"] && objective.terms.size() == 1;
  objective.name = named_by_term ? name_of_term(problem, objective.terms.front().term)
                                 : std::string(trimmed(table["name"].text()));
  check_name(table, problem, objective.name, false);
  return objective;
}

Constraint read_constraint(const Entry& table, const Problem& problem) {
  constexpr Allowed kBound{-1e18, 1e18};  // A layer's term is a value times a length.
  table.allow_keys({"name", "terms", "min", "max"});
  Constraint constraint{.terms = read_terms(table["terms"], problem, {}),
                        .min = table["min"].optional_number(kBound),
                        .max = table["max"].optional_number(kBound)};
  if (!constraint.min && !constraint.max) table.fail("needs a max, a min or both");
  if (constraint.min && constraint.max && *constraint.max <= *constraint.min) {
    table["max"].fail(fmt::format("must be above the min of {}", *constraint.min));
  }
  const bool named_by_term = !table["name"] && constraint.terms.size() == 1;
  constraint.name = named_by_term ? name_of_term(problem, constraint.terms.front().term) + "_limit"
                                  : std::string(trimmed(table["name"].text()));
  check_name(table, problem, constraint.name, true);
  return constraint;
}

}  // namespace

std::optional<std::string> fault_of_name(const Problem& problem, const std::string& name,
                                         bool of_constraint) {
  if (name.empty() || trimmed(name) != name || excerpt(name) != name) {
    return "must be a short name on one line";
  }
  // All of these are columns of one table of scores.
  std::vector<std::string> taken = {"feasible", "violation"};
  for (const Objective& objective : problem.objectives) taken.push_back(lower_case(objective.name));
  for (const Constraint& other : problem.constraints) taken.push_back(lower_case(other.name));
  if (of_constraint) {
    for (const LimitInfo& info : limit_catalog()) taken.emplace_back(info.name);
  }
  if (std::ranges::count(taken, lower_case(name)) == 0) return std::nullopt;
  return fmt::format("the name '{}' is taken", lower_case(name));
}

void read_objectives_and_constraints(const Entry& root, const Model& model, Problem& problem) {
  for (const Entry& table : root["objective"].items(size_limits::kObjectives)) {
    problem.objectives.push_back(read_objective(table, problem));
  }
  if (!root["objective"]) problem.objectives = model.objectives;
  const std::vector<Entry> layers = root["layer"].items(kMostLayers);
  for (int i = 0; i < std::ssize(layers); ++i) {
    const Entry wanted = layers[i]["objective"];
    if (!wanted || !wanted.flag()) continue;
    if (std::ssize(problem.objectives) == size_limits::kObjectives) {
      wanted.fail(fmt::format("a scenario has at most {} objectives", size_limits::kObjectives));
    }
    check_name(layers[i], problem, problem.layers[i].name, false);
    problem.objectives.push_back({problem.layers[i].name, {{term_of_layer(i)}}});
  }
  if (problem.objectives.size() < 2) {
    root["objective"].fail("a trade-off needs at least two objectives");
  }
  for (const Entry& table : root["constraint"].items(size_limits::kConstraints)) {
    problem.constraints.push_back(read_constraint(table, problem));
  }
  for (const TermInfo& info : term_catalog()) {
    if (problem.uses(info.term)) check_needs(root, problem, info.term);
  }
}

}  // namespace pathfront
