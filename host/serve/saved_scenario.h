#pragma once

#include <cstdint>
#include <optional>

#include "host/io/output_files.h"
#include "host/serve/work.h"

namespace pathfront::serve {

/// The work as a scenario.toml on which `plan` finds the same routes, given the search's budget if
/// it has one of its own. If it has zone or vehicle files, this is a scenario.zip of them all. Only
/// the map stays where it is.
OutputFile saved_scenario(const Work& work, std::optional<std::int64_t> evaluations);

}  // namespace pathfront::serve
