#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include "tests/support/files.h"

namespace pathfront::test {

struct ProgramResult {
  int status = 0;  ///< The exit status, or minus the signal that ended the program.
  std::string out;
  std::string err;
};

/// A running program with no input, whose output is kept. It is killed if nobody waits for it.
class Program {
 public:
  /// The first argument names the program, by a path or a name in PATH. It runs in `folder`.
  Program(std::vector<std::string> arguments, const std::filesystem::path& folder);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program();

  /// Waits until the program has a handler for the signal, and sends it.
  void signal_once_handled(int signal) const;
  ProgramResult wait();

 private:
  TemporaryFolder output_;
  pid_t process_ = 0;
};

/// The pathfront program of this build.
std::string pathfront_program();

ProgramResult run_pathfront(std::vector<std::string> arguments,
                            const std::filesystem::path& folder);

/// The names in a folder, sorted.
std::vector<std::string> listing(const std::filesystem::path& folder);

}  // namespace pathfront::test
