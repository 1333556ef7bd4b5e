#pragma once

#include <stdexcept>

namespace pathfront {

/// Something the user can put right. The message names the place and the value.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An engine failed in the middle of its work. Whatever it scored before that is still right.
class EngineError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A user's callback failed, or returned what cannot be used. The message names its objective or
/// constraint. If it threw, that exception is nested in this one (see `std::rethrow_if_nested`).
class CallbackError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace pathfront
