#pragma once

#include <string>

#include "kernels/error.h"

namespace pathfront::test {

/// The message of the `InputError` that `work` throws.
template <class Work>
std::string input_error_of(const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(no error)";
}

}  // namespace pathfront::test
