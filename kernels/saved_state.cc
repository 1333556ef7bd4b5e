#include "kernels/saved_state.h"

#include <cstring>

#include "kernels/engine.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

[[noreturn]] void refuse_saved_state() {
  throw InputError("the checkpoint was saved by a build that keeps other state than this one");
}

}  // namespace

void StateSaver::visit_bytes(void* data, std::size_t size) {
  bytes_.append(reinterpret_cast<const char*>(&size), sizeof size);
  if (size > 0) bytes_.append(static_cast<const char*>(data), size);
}

void StateSaver::visit_slots(Slots& held) {
  if (held.size() == 0) return;
  Columns genes = engine_->fetch(held);
  (*this)(genes);
}

void StateLoader::finish() const {
  if (!bytes_.empty()) refuse_saved_state();
}

void StateLoader::visit_bytes(void* data, std::size_t size) {
  std::size_t saved_size = 0;
  read(&saved_size, sizeof saved_size);
  if (saved_size != size) refuse_saved_state();
  read(data, size);
}

void StateLoader::visit_slots(Slots& held) {
  if (held.size() == 0) return;
  Columns genes;
  (*this)(genes);
  held = engine_->put(genes);
}

void StateLoader::read(void* data, std::size_t size) {
  if (size > bytes_.size()) refuse_saved_state();
  if (size > 0) std::memcpy(data, bytes_.data(), size);
  bytes_.remove_prefix(size);
}

}  // namespace pathfront
