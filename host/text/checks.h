#pragma once

#include <string>

#include "host/text/entry.h"
#include "kernels/error.h"

namespace pathfront {

/// Runs `work`, and puts any `InputError` down to `entry`.
template <class Work>
auto blaming(const Entry& entry, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    entry.fail(error.what());
  }
}

/// Refuses a document of a later format. Call it first: such a one may well have unknown keys.
inline void require_format(const Entry& root, int known) {
  if (const Entry format = root["format"]; format && format.whole(1, 1'000'000) > known) {
    format.fail("needs a newer pathfront; this one reads format " + std::to_string(known));
  }
}

}  // namespace pathfront
