#pragma once

#include <string_view>

namespace pathfront {

/// The function `entry` of a module: a library that the program loads only when it needs it, from
/// beside itself or from where it is installed. Null if there is no such file. Throws `InputError`
/// if it cannot be loaded.
void* module_entry(std::string_view file, const char* entry);

}  // namespace pathfront
