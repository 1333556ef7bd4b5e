#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <thread>

#include "host/cli/commands.h"
#include "host/cli/signals.h"
#include "host/cli/terminal.h"
#include "host/serve/site.h"

namespace pathfront::cli {
namespace {

/// Returns the opener's process, or 0 if it could not start.
pid_t open_in_browser(const std::filesystem::path& file) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
  }
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);  // Ctrl-C is not for the browser.
  std::string program = "xdg-open";
  std::string argument = file.string();
  const std::array<char*, 3> arguments = {program.data(), argument.data(), nullptr};
  pid_t opener = 0;
  const int error =
      posix_spawnp(&opener, program.c_str(), &actions, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error == 0 ? opener : 0;
}

}  // namespace

Exit run_command(const ServeCommand& command) {
  constexpr const char* kNoBrowser = "no browser could be opened; paste the link into one";
  const MissionRequest map = mission_request(command.map);
  const std::unique_ptr<HeightSampler> heights = [&map] {
    PhaseBar bar;
    return serve::open_map(map);
  }();
  const std::atomic<bool>& interrupted = catch_interrupts();
  std::signal(SIGPIPE, SIG_IGN);  // As when the link is piped into `head -1`.
  const serve::Site site(map, *heights,
                         {command.port, command.basemap, command.basemap_credit, command.search});
  fmt::print("{}\nOpen this link to plan on {}. Ctrl-C ends the server.\n", site.link(),
             map.dem.string());
  std::fflush(stdout);
  for (const std::string& warning : heights->overview().warnings) {
    warn(fmt::format("{}: {}", map.dem.string(), warning));
  }
  pid_t opener = command.no_browser ? 0 : open_in_browser(site.opening_file());
  if (opener == 0 && !command.no_browser) warn(kNoBrowser);
  while (!interrupted) {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    if (int status = 0; opener != 0 && waitpid(opener, &status, WNOHANG) == opener) {
      if (status != 0) warn(kNoBrowser);
      opener = 0;
    }
  }
  return Exit::kInterrupted;
}

}  // namespace pathfront::cli
