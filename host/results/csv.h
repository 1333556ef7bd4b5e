#pragma once

#include <string>
#include <string_view>

#include "host/planning/plan.h"

namespace pathfront {

/// A user's text as one CSV field. It is quoted where it must be, and text that a spreadsheet would
/// run as a formula gets an apostrophe in front.
std::string csv_text(std::string_view text);

/// The name of the column of a gene, counted from 0: x1, y1, z1, x2, or leg1, climb1, turn1, leg2.
std::string gene_column(Encoding encoding, std::size_t gene);

/// A row for each route of each flight: its numbers, objectives, checks and genes.
std::string front_csv(const Plan& plan);

}  // namespace pathfront
