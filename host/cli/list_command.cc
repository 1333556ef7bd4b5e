#include <fmt/core.h>

#include <array>

#include "algorithms/problems/test_problems.h"
#include "algorithms/registry.h"
#include "host/cli/commands.h"
#include "host/cli/terminal.h"
#include "host/io/text_file.h"
#include "host/study/study.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront::cli {
namespace {

std::string default_of(const Parameter& parameter) {
  return parameter.fallback ? fmt::format("{:g}", *parameter.fallback) : "auto";
}

TextRows algorithm_rows() {
  TextRows rows;
  for (const AlgorithmInfo& algorithm : algorithm_table()) {
    std::string about(algorithm.source);
    for (const Parameter& parameter : algorithm.parameters) {
      about += fmt::format("{}{}={}", &parameter == algorithm.parameters.data() ? "; " : " ",
                           parameter.name, default_of(parameter));
    }
    rows.push_back({std::string(algorithm.name), about});
  }
  return rows;
}

template <BuiltInFiles (*files)()>
TextRows built_in_rows() {
  TextRows rows;
  for (const auto& [name, title] : files().list()) rows.push_back({std::string(name), title});
  return rows;
}

TextRows problem_rows() {
  TextRows rows;
  for (const TestProblemInfo& problem : test_problem_table()) {
    rows.push_back({std::string(problem.name), std::string(problem.title)});
  }
  return rows;
}

TextRows term_rows() {
  TextRows rows;
  for (const TermInfo& term : term_catalog()) {
    rows.push_back(
        {std::string(term.name),
         fmt::format("{}{}", term.summary,
                     term.unit == Unit::kNone ? "" : fmt::format(" ({})", name_of(term.unit)))});
  }
  return rows;
}

/// Each limit's name, its key and flag, and what it means.
TextRows limit_rows() {
  TextRows rows;
  for (const LimitInfo& info : limit_catalog()) {
    const LimitSetting& setting = info.setting;
    std::string about(setting.help);
    if (info.field.get != nullptr) about += fmt::format(" ({})", name_of(info.unit));
    rows.push_back({std::string(info.name),
                    setting.key.empty() ? "" : fmt::format("limits.{}", setting.key),
                    std::string(setting.flag), about});
  }
  return rows;
}

TextRows backend_rows() {
  TextRows rows;
  for (const auto& [name, usable, detail] : backend_statuses()) {
    rows.push_back({name, usable ? "available" : "unavailable", detail});
  }
  return rows;
}

TextRows parameter_rows(const AlgorithmInfo& algorithm) {
  TextRows rows;
  for (const Parameter& parameter : algorithm.parameters) {
    rows.push_back({std::string(parameter.name), default_of(parameter),
                    fmt::format("{:g} to {:g}", parameter.low, parameter.high),
                    std::string(parameter.help)});
  }
  return rows;
}

struct ListTopic {
  std::string_view name;
  TextRows (*rows)();
};

constexpr auto kListTopics =
    std::to_array<ListTopic>({{"algorithms", algorithm_rows},
                              {"scenarios", built_in_rows<built_in_scenarios>},
                              {"problems", problem_rows},
                              {"studies", built_in_rows<built_in_studies>},
                              {"terms", term_rows},
                              {"limits", limit_rows},
                              {"backends", backend_rows}});

TextRows rows_about(const std::string& name) {
  for (const ListTopic& topic : kListTopics) {
    if (topic.name == lower_case(name)) return topic.rows();
  }
  for (const AlgorithmInfo& algorithm : algorithm_table()) {
    if (algorithm.name == lower_case(name)) return parameter_rows(algorithm);
  }
  throw InputError(
      fmt::format("cannot list '{}'; use algorithms, scenarios, problems, studies, terms, limits, "
                  "backends or an algorithm's name",
                  excerpt(name)));
}

}  // namespace

Exit run_command(const ListCommand& command) {
  constexpr std::size_t kAllText = 4;
  if (command.topic) {
    print_table(rows_about(*command.topic), kAllText);
    return Exit::kDone;
  }
  for (const ListTopic& topic : kListTopics) {
    fmt::print("{}{}:\n", &topic == kListTopics.data() ? "" : "\n", topic.name);
    print_table(topic.rows(), kAllText);
  }
  return Exit::kDone;
}

}  // namespace pathfront::cli
