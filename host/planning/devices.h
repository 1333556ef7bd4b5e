#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// Which CUDA devices a plan or a study uses, and how many runs they take at once.

namespace pathfront {

struct PlanOptions;

inline constexpr int kHighestDevice = 1023;

/// The devices that `N[,N...]` or `all` names: at least one, and none twice. `all` is every usable
/// one, or device 0 if there is none, so that using it gives the reason. Throws `InputError`.
std::vector<int> devices_value(std::string_view flag, std::string_view text,
                               int highest = kHighestDevice);

/// The options' `device` and `further_devices` as one list, which is never empty.
std::vector<int> named_devices(const PlanOptions& options);
void name_devices(std::span<const int> devices, PlanOptions& options);

/// The usable ones of the named devices, each once. `auto` passes over the others and puts the
/// reason in `passed_over`; `cuda` throws it as an `InputError`. Other back ends have none.
std::vector<int> usable_devices(const PlanOptions& options, std::string& passed_over);

/// How many runs to keep in flight for shared launches: enough to fill the devices, as far as their
/// populations stay small.
std::int64_t runs_to_fill(std::int64_t devices, std::int64_t population);

}  // namespace pathfront
