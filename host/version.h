#pragma once

#include <string_view>

namespace pathfront {

std::string_view version();

}  // namespace pathfront
