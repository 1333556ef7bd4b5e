#pragma once

#include <functional>
#include <string_view>

namespace pathfront {

/// Runs `work` where GDAL is ready, prints nothing and cannot reach the network, whatever a file
/// refers to. That is a thread of its own, so the rest of the process, which may have its own uses
/// for GDAL, is left as it was. Open and close datasets inside; exceptions and the progress
/// of a `Phase` pass through.
/// Throws `std::bad_alloc` if GDAL runs out of memory, whatever `work` made of that.
void with_gdal(const std::function<void()>& work);

/// Throws `InputError` with `what` and GDAL's last message.
[[noreturn]] void fail_in_gdal(std::string_view what);

}  // namespace pathfront
