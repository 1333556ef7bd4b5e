#include "host/planning/gene_file.h"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <map>

#include "host/io/size_limits.h"
#include "host/io/table.h"
#include "host/io/text_file.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

/// The columns that hold the genes, if a header names them as front.csv does and lists no extra
/// point. The flight's column follows, if it is wanted and there.
std::vector<std::size_t> named_gene_columns(std::span<const std::string_view> cells,
                                            const Problem& problem, bool with_flights) {
  std::map<std::string, std::size_t> places;
  for (std::size_t i = 0; i < cells.size(); ++i) places.emplace(lower_case(cells[i]), i);
  const auto name = [&problem](int gene) { return gene_column(problem.encoding, gene); };
  if (places.contains("x0") || places.contains(name(problem.genes()))) return {};
  std::vector<std::size_t> columns;
  for (int gene = 0; gene < problem.genes(); ++gene) {
    const auto place = places.find(name(gene));
    if (place == places.end()) return {};
    columns.push_back(place->second);
  }
  if (with_flights && places.contains("flight")) columns.push_back(places["flight"]);
  return columns;
}

/// Without a header if the text does not name the genes.
NumberTable named_gene_table(std::string_view text, const std::string& file, const Problem& problem,
                             bool with_flights) {
  const std::string head = lower_case(text.substr(0, 1 << 20));
  if (head.find(gene_column(problem.encoding, 0)) == std::string::npos) return {};
  return parse_chosen_columns(
      text, file, [&](auto cells) { return named_gene_columns(cells, problem, with_flights); });
}

}  // namespace

std::string gene_column(Encoding encoding, std::size_t gene) {
  const std::array names = encoding == Encoding::kCartesian ? std::array{"x", "y", "z"}
                                                            : std::array{"leg", "climb", "turn"};
  return fmt::format("{}{}", names[gene % 3], gene / 3 + 1);
}

GeneFile read_gene_file(const std::string& file, const Problem& problem, bool with_flights) {
  const std::string text = read_text(file);
  NumberTable table = named_gene_table(text, file, problem, with_flights);
  const bool named = !table.header.empty();
  if (!named) table = parse_number_table(text, file);

  GeneFile found;
  for (auto& [line, values] : table.rows) {
    if (named && std::ssize(values) > problem.genes()) {
      found.flights.push_back(values.back());
      values.pop_back();
    }
    if (std::ssize(values) != problem.genes()) {
      throw InputError(fmt::format(
          "{}:{}: {} columns, but the scenario needs {}: {} for each of its {} free points", file,
          line, values.size(), problem.genes(),
          problem.encoding == Encoding::kCartesian ? "x, y, z" : "length, climb, turn",
          problem.points));
    }
    for (const double value : values) {
      if (std::abs(value) <= size_limits::kMagnitude) continue;
      throw InputError(fmt::format("{}:{}: a gene must be within {:g} of 0; got {}", file, line,
                                   size_limits::kMagnitude, value));
    }
    found.genes.insert(found.genes.end(), values.begin(), values.end());
    found.lines.push_back(line);
  }
  if (found.genes.empty()) throw InputError(fmt::format("{} holds no candidates", file));
  return found;
}

}  // namespace pathfront
