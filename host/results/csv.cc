#include "host/results/csv.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/planning/gene_file.h"

namespace pathfront {
namespace {

std::string front_header(const Plan& plan) {
  std::string header;
  for (const std::string& name : plan.objectives) header += csv_text(name) + ',';
  header += "flight,route,knee,verified,least_clearance";
  if (plan.flights.size() > 1) header += ",chosen";

  std::size_t genes = 0;
  for (const FlightPlan& flight : plan.flights) {
    if (!flight.routes.empty()) genes = flight.routes.front().genes.size();
  }
  for (std::size_t i = 0; i < genes; ++i) header += ',' + gene_column(plan.encoding, i);
  return header + '\n';
}

}  // namespace

std::string csv_text(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  const bool formula = first != std::string_view::npos && text.find_first_of("=+-@") == first;
  std::string field = formula ? "'" : "";
  for (const char letter : text) field.append(letter == '"' ? 2 : 1, letter);
  return text.find_first_of(",;\"\t\r\n") == std::string_view::npos ? field : '"' + field + '"';
}

std::string csv_number(double value) { return std::isnan(value) ? "" : fmt::format("{}", value); }

std::string front_csv(const Plan& plan) {
  std::string csv = front_header(plan);
  for (std::size_t number = 0; number < plan.flights.size(); ++number) {
    const FlightPlan& flight = plan.flights[number];
    for (int index = 0; index < std::ssize(flight.routes); ++index) {
      const Route& route = flight.routes[index];
      for (const double objective : route.objectives) csv += fmt::format("{},", objective);
      csv += fmt::format("{},{},{:d},{:d},{}", number + 1, index, index == flight.knee,
                         route.verified, route.least_clearance);
      if (plan.flights.size() > 1) {
        csv += !plan.fleet.empty() && plan.fleet[number] == index ? ",1" : ",0";
      }
      for (const double gene : route.genes) csv += fmt::format(",{}", gene);
      csv += '\n';
    }
  }
  return csv;
}

std::string population_csv(const Plan& plan) {
  std::string csv;
  for (const std::string& name : plan.objectives) csv += csv_text(name) + ',';
  csv += "flight,feasible,violation";
  Index genes = 0;
  for (const FlightPlan& flight : plan.flights) {
    genes = std::max(genes, flight.population.genes.rows());
  }
  for (Index i = 0; i < genes; ++i) csv += ',' + gene_column(plan.encoding, i);
  csv += '\n';
  for (std::size_t number = 0; number < plan.flights.size(); ++number) {
    const Individuals& all = plan.flights[number].population;
    for (Index i = 0; i < all.size(); ++i) {
      for (const float objective : all.objectives.col(i)) csv += fmt::format("{},", objective);
      csv += fmt::format("{},{:d},{}", number + 1, all.violation[i] == 0, all.violation[i]);
      for (const double gene : all.genes.col(i)) csv += fmt::format(",{}", gene);
      csv += '\n';
    }
  }
  return csv;
}

std::string history_csv(const Plan& plan) {
  std::string csv = "flight,evaluations,seconds,feasible_share";
  for (const std::string& name : plan.objectives) csv += ',' + csv_text("best_" + name);
  csv += '\n';
  for (std::size_t number = 0; number < plan.flights.size(); ++number) {
    for (const Snapshot& snapshot : plan.flights[number].history) {
      csv += fmt::format("{},{},{},{}", number + 1, snapshot.evaluations, snapshot.seconds,
                         snapshot.feasible_share);
      for (const double best : snapshot.best) csv += fmt::format(",{}", best);
      csv.append(plan.objectives.size() - snapshot.best.size(), ',') += '\n';
    }
  }
  return csv;
}

}  // namespace pathfront
