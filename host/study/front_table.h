#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace pathfront {

/// What to take from a CSV file of fronts.
struct FrontQuery {
  /// The names that the wanted columns may have: one list for each way of naming them all.
  std::vector<std::vector<std::string>> names;
  std::vector<std::string> surplus =
      {};  ///< Names of one more, which shows a file of another scenario.
  /// A row is skipped if a column of one of these titles names another.
  std::string scenario = {};
  std::string algorithm = {};
};

/// One route, with whichever of the optional columns its file has.
struct FrontRow {
  std::vector<double> values;
  std::optional<double> seed, flight, evaluations, seconds;
  bool names_scenario = false;
};

/// Finds the wanted columns by name. Failing that, they are all the columns that are not optional
/// ones, in order. Throws `InputError`, naming the file and the line.
std::vector<FrontRow> read_front_table(const std::filesystem::path& file, const FrontQuery& query);

}  // namespace pathfront
