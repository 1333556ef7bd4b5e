#pragma once

#include <string_view>

#include "host/io/document.h"

namespace pathfront {

/// Rewrites a study so that no list of values is left where one value is meant. A scenario or an
/// algorithm with such lists becomes one entry for each combination, with the values in its label.
/// `file` is for messages. Throws `InputError`.
void expand_sweeps(TomlValue& study, std::string_view file);

}  // namespace pathfront
