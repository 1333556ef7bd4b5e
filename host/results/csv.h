#pragma once

#include <string>
#include <string_view>

#include "host/planning/plan.h"

namespace pathfront {

/// A user's text as one CSV field. It is quoted where it must be, and text that a spreadsheet would
/// run as a formula gets an apostrophe in front.
std::string csv_text(std::string_view text);

/// Every digit of a number. NaN, which stands for an unknown value, is an empty field.
std::string csv_number(double value);

/// A row for each route of each flight: its numbers, objectives, checks and genes.
std::string front_csv(const Plan& plan);
/// A row for each individual of each flight's final population.
std::string population_csv(const Plan& plan);
/// A row for each snapshot of each flight's history.
std::string history_csv(const Plan& plan);

}  // namespace pathfront
