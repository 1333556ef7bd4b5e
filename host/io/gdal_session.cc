#include "host/io/gdal_session.h"

#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_string.h>
#include <dlfcn.h>
#include <fmt/core.h>
#include <gdal.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <ogr_srs_api.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <cstddef>
#include <filesystem>
#include <future>
#include <mutex>
#include <stdexcept>

#include "host/io/phase.h"
#include "host/io/spare_memory.h"
#include "host/io/text_file.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

/// Has the kernel refuse sockets to this thread and those it starts. A list of drivers would not
/// do: netCDF and the database clients connect by themselves, and each GDAL release adds more.
void forbid_sockets() {
  auto program = std::to_array<sock_filter>({
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_socket, 0, 1),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  });
  const sock_fprog filter{program.size(), program.data()};
  // Emulators may lack seccomp. `OfflineGdal` then still shuts GDAL's own ways out.
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0)
    prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter);
}

CPLHTTPResult* refuse_fetch(const char*, CSLConstList, GDALProgressFunc, void*,
                            CPLHTTPFetchWriteFunc, void*, void*) {
  auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
  result->nStatus = 1;
  result->pszErrBuf = CPLStrdup("pathfront does not use the network");
  return result;
}

/// Prints nothing. GDAL reports a failed allocation as one more error, and often goes on.
void note_lack_of_memory(CPLErr, CPLErrorNum number, const char*) {
  if (number == CPLE_OutOfMemory) *static_cast<bool*>(CPLGetErrorHandlerUserData()) = true;
}

/// Settings that hold for this thread only.
struct OfflineGdal {
  OfflineGdal() {
    CPLPushErrorHandlerEx(note_lack_of_memory, &out_of_memory);
    CPLHTTPPushFetchCallback(refuse_fetch, nullptr);
    CPLSetThreadLocalConfigOption("CPL_VSIL_CURL_ALLOWED_FILENAME", "none");
    CPLSetThreadLocalConfigOption("GDAL_VRT_ENABLE_PYTHON", "NO");
    CPLSetThreadLocalConfigOption("GDAL_NUM_THREADS", "1");  // A shared pool would escape all this.
    CPLSetThreadLocalConfigOption("GTIFF_REPORT_COMPD_CS", "YES");  // It holds the heights' unit.
    // Leave no file beside an archive, and remember nothing of one that may be replaced.
    CPLSetThreadLocalConfigOption("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO");
    CPLSetThreadLocalConfigOption("CPL_VSIL_GZIP_SAVE_INFO", "NO");
  }
  OfflineGdal(const OfflineGdal&) = delete;
  OfflineGdal& operator=(const OfflineGdal&) = delete;
  ~OfflineGdal() {
    CPLHTTPPopFetchCallback();
    CPLPopErrorHandler();
  }

  bool out_of_memory = false;
};

/// A wheel has a GDAL and a PROJ of its own, with their data in a folder beside them. Only those
/// copies are told of it, and not the environment, which any other GDAL would read too.
void use_bundled_data() {
  Dl_info library{};
  if (dladdr(reinterpret_cast<void*>(&GDALAllRegister), &library) == 0) return;
  const std::filesystem::path data =
      std::filesystem::path(library.dli_fname).replace_filename("pathfront-data");
  if (std::error_code ignored; !std::filesystem::is_directory(data, ignored)) return;

  CPLSetConfigOption("GDAL_DATA", (data / "gdal").c_str());
  CPLSetConfigOption("GDAL_DRIVER_PATH", "disable");  // Any plug-in is for another GDAL.
  // The user's folders may add grids. They come last, as their database is for another PROJ.
  const char* folders = CPLGetConfigOption("PROJ_DATA", CPLGetConfigOption("PROJ_LIB", ""));
  CPLStringList paths(CSLTokenizeString2(folders, ":", 0));
  paths.InsertString(0, (data / "proj").c_str());
  OSRSetPROJSearchPaths(paths.List());
}

void start_gdal() {
  use_bundled_data();
  GDALAllRegister();
}

/// The latest progress of GDAL's thread, for the thread that waits for it.
struct SharedProgress {
  std::mutex mutex;
  std::string_view phase;
  double fraction = 0;
  bool abandoned = false;
};

class PhaseRelay final : public PhaseWatcher {
 public:
  explicit PhaseRelay(SharedProgress& shared) : shared_(shared) {}

  void update(std::string_view phase, double fraction) override {
    const std::scoped_lock lock(shared_.mutex);
    if (shared_.abandoned) throw std::runtime_error("abandoned");
    shared_.phase = phase;
    shared_.fraction = fraction;
  }

 private:
  SharedProgress& shared_;
};

void watch_until_done(const std::future<void>& work, SharedProgress& shared,
                      PhaseWatcher& watcher) {
  try {
    while (work.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) {
      std::unique_lock lock(shared.mutex);
      const std::string_view phase = shared.phase;
      const double fraction = shared.fraction;
      lock.unlock();
      if (!phase.empty()) watcher.update(phase, fraction);
    }
  } catch (...) {
    const std::scoped_lock lock(shared.mutex);
    shared.abandoned = true;
    throw;
  }
  watcher.finish();
}

}  // namespace

void with_gdal(const std::function<void()>& work) {
  require_spare_memory(kWorkingMemory);
  SharedProgress progress;
  // Its destructor waits for the thread, also if the watcher throws.
  std::future<void> done = std::async(std::launch::async, [&] {
    forbid_sockets();
    require_spare_memory(kWorkingMemory);
    OfflineGdal session;
    PhaseRelay relay(progress);
    static std::once_flag started;
    std::call_once(started, start_gdal);
    try {
      work();
    } catch (const InputError&) {
      if (!session.out_of_memory) throw;
    }
    if (session.out_of_memory) throw std::bad_alloc();
  });
  if (PhaseWatcher* watcher = PhaseWatcher::current()) watch_until_done(done, progress, *watcher);
  done.get();
}

void fail_in_gdal(std::string_view what) {
  require_spare_memory(kWorkingMemory / 4);  // Without it, the file is not to blame.
  const std::string_view message = trimmed(CPLGetLastErrorMsg());
  throw InputError(message.empty() ? std::string(what)
                                   : fmt::format("{} (GDAL: {})", what, message));
}

}  // namespace pathfront
