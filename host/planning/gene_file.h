#pragma once

#include <string>
#include <vector>

#include "kernels/model/problem.h"

namespace pathfront {

/// The name of the column of a gene, counted from 0: x1, y1, z1, x2, or leg1, climb1, turn1, leg2.
std::string gene_column(Encoding encoding, std::size_t gene);

/// The candidates of a CSV file, in the scenario's coordinates.
struct GeneFile {
  std::vector<double> genes;    ///< One candidate after the other.
  std::vector<int> lines;       ///< Of each candidate, from 1.
  std::vector<double> flights;  ///< Of each, if that was asked for and the file has the column.
};

/// Reads a file with a candidate on each line: either genes alone, or any columns under a header
/// that names the genes as front.csv does. Throws `InputError`, also if it has no candidate.
GeneFile read_gene_file(const std::string& file, const Problem& problem, bool with_flights = false);

}  // namespace pathfront
